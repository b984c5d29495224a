"""Imported order lines, on their way into Purchase orders."""
