"""Games too large to write down, which are reached through a best-response oracle."""
