"""Blotto and polymatrix files."""
