"""Export for approval."""
