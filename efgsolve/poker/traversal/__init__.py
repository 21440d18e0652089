"""Exact best responses with real cards, one first board at a time, in games of any size."""
