"""What a new method or problem needs. docs/python.md shows how to use it."""

from typing import Any

from efgsolve.convex.base import ConvexSet, Term
from efgsolve.convex.problem import Problem
from efgsolve.convex.sets import Ball, Box, Product, Simplex
from efgsolve.methods.options import option
from efgsolve.methods.saddle import SaddleMethod

__all__ = ["Ball", "Box", "ConvexSet", "Method", "Problem", "Product", "Simplex", "Term", "option"]


class Method(SaddleMethod):
    """Give `iterate` and `current`, name the state in `saved`, and make that state in `start`."""

    vector_count = 4  # for each player; only estimates of memory depend on it

    def __init_subclass__(cls) -> None:
        if "name" not in vars(cls):
            cls.name = cls.__name__.lower()

    def __init__(self, setting: Any, options: Any) -> None:
        super().__init__(setting, options)
        self.start()

    def start(self) -> None:
        """Called once, also before a checkpoint is read into the state."""
