"""Order schedule."""
