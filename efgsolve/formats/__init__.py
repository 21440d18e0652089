"""Readers and writers of game and strategy files."""
