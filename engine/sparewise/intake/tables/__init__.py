"""A sheet's headings and data rows, with the address of every cell."""
