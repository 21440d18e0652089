"""From the rules of a poker game to its sequence form."""
