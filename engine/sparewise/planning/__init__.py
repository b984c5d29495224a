"""The steps that jobs share, each a function between frozen values. pipeline.py puts them in order."""
