"""Seasons and trends: `seasons` estimates the indices, `tracking` follows the rate, and `choice` tests both."""
