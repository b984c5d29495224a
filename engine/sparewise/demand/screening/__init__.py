"""Telling months that say nothing about future use from a real change in it."""
