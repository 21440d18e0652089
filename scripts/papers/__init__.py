"""The papers' game experiments, rerun through the public API."""
