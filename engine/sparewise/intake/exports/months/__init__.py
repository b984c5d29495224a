"""Imported use, on its way into the months of Consumption."""
