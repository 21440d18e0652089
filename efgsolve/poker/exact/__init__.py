"""Poker in sequence form, with perfect recall: treeplexes and their Kronecker payoffs."""
