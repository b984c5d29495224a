"""Life-spans."""
