"""Replay history."""
