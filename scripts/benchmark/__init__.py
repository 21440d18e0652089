"""Every speed and memory figure, each against its target."""
