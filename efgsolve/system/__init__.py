"""What differs between operating systems: files, locks, and the CPUs and memory of a job."""
