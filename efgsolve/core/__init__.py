"""What everything else builds on: games, problems, threads and processes."""
