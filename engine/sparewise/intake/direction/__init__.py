"""Which rows of a list of movements are use. Where that is not sure, a row's sort carries a doubt."""
