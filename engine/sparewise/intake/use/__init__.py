"""Consumption as it is recorded: columns of months, and lists of movements."""
