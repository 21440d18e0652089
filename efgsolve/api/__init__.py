"""The functions and classes that `efgsolve` exports. docs/python.md describes them."""
