"""The ways to search for the cheapest design."""
