"""A solved poker game in terms of real hands: reach, equity and expected value."""
