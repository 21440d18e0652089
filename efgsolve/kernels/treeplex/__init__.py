"""The two walks over a treeplex, and what they do at each infoset."""
