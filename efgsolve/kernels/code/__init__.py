"""From a kernel's source to machine code that Python can call."""
