"""Payoff matrices in files."""
