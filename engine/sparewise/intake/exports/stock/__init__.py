"""Imported balances and master data, on their way into Items."""
