"""Cards, betting and abstraction, turned into sequence form."""
