"""Files that describe a poker game or spot."""
