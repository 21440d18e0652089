"""Best responses and certificates for Blotto and polymatrix games."""
