"""Methods that know a game through best responses alone."""
