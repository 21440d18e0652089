"""Walks through a few real boards, for all hands and with a betting line in each lane."""
