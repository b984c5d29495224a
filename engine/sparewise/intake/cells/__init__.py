"""What a single cell means: a number, a date, a code or a word."""
