"""A solver for two-player zero-sum poker and extensive-form games."""
