"""Calendar lengths, and the slack allowed for floating point."""

from datetime import datetime

DAYS_PER_YEAR = 365.25
DAYS_PER_MONTH = DAYS_PER_YEAR / 12

# 0.8 - 0.2 is a hair over three packs of 0.2, and must not buy a fourth.
TOLERANCE = 1e-9
HALF_A_CENT = 0.005

# Day 0 of a spreadsheet's dates.
SERIAL_ZERO = datetime(1899, 12, 30)
