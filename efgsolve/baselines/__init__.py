"""Methods that are written against `efgsolve.extend` alone, as a user's would be."""
