"""Blotto and polymatrix games, known through best-response oracles."""
