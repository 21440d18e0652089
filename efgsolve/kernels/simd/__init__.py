"""Sixteen floats as one number, and what else kernels need of the processor."""
