"""Strategies read back from their tables."""
