"""Many runs in one folder, and reports on them or on one run."""
