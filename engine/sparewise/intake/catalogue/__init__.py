"""The items, with their history, stock and orders."""
