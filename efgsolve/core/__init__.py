"""Treeplexes, payoff operators and exact bounds: all that a method sees of a game."""
