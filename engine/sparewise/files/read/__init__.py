"""Bytes to grids. Nothing here knows what a cell means."""
