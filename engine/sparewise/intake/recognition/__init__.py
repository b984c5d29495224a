"""Telling what an export holds, from its headings and its values, and asking where that is not sure."""
