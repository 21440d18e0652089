"""Gambit's files and OpenSpiel's games."""
