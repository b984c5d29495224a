"""A module or folder for each button: a Source in, result tables out."""
