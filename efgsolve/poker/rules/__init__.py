"""Poker as it is played: cards, ranges and betting, with no solver in sight."""
