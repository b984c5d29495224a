"""Raw cells and result tables, and the files that hold them."""
