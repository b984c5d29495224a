"""Plan orders."""
