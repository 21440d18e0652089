"""A strategy at the table: one decision at a time, or against a dealer."""
