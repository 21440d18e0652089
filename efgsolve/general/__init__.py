"""Games that are written out in full, as a tree or a matrix, turned into sequence form."""
