"""Vehicles, and the lives of their parts."""
