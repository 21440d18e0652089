"""Text, numbers, CSV, JSON and YAML, whatever they describe."""
