"""The run loop and what it leaves on disk."""
