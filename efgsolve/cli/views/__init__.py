"""Nodes, grids and trees as text or pictures."""
