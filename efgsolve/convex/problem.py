"""A saddle-point problem from a user's own parts."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import aslinearoperator

from efgsolve.convex.base import ConvexSet, LinearTerm, Term
from efgsolve.core import problem
from efgsolve.core.arrays import Array
from efgsolve.errors import InputError


class Problem(problem.SaddleProblem):
    """max over x in X, min over y in Y of  <x, A y> - f(x) + g(y).

    `domains` is (X, Y). `operator` is A: an array, a scipy sparse matrix or a `LinearOperator`.
    `terms` is (f, g), each a `Term`, the vector of a linear cost, or `None`.
    """

    def __init__(
        self,
        domains: Sequence[ConvexSet],
        operator: Any,
        terms: Sequence[Term | ArrayLike | None] = (None, None),
        name: str = "problem",
    ) -> None:
        if not (len(domains) == len(terms) == 2 and all(isinstance(d, ConvexSet) for d in domains)):
            raise InputError("a problem has two convex sets, and a term or None for each")
        dimensions = tuple(domain.dimension for domain in domains)
        self.name = name
        self.domains = tuple(domains)
        self.terms = tuple(map(_term, terms, domains))
        self.operator = _Matrix.of(operator, dimensions)
        self.traits = problem.Traits(self._scale(), dimensions, sum(dimensions))

    def _scale(self) -> float:
        """The gap at the start stands in for a range of payoffs."""
        gap = self.certify([domain.uniform(float) for domain in self.domains]).gap
        if not np.isfinite(gap):
            raise InputError("the operator and the terms must be finite on the whole of each set")
        return gap or 1.0


class _Matrix:
    def __init__(self, sides: tuple[Any, Any], entries: Any) -> None:
        self._sides = sides
        self._entries = entries

    @classmethod
    def of(cls, operator: Any, shape: tuple[int, ...]) -> "_Matrix":
        if hasattr(operator, "matvec"):
            matrix, entries = aslinearoperator(operator), None
        elif sparse.issparse(operator):
            matrix = entries = sparse.csr_array(operator, dtype=float, copy=True)
        else:
            matrix = entries = np.array(operator, float)
        if matrix.shape != shape:
            raise InputError(
                f"the operator has the shape {matrix.shape}, but the sets need {shape}"
            )
        try:
            matrix.T @ np.zeros(shape[0])
        except (NotImplementedError, TypeError):
            raise InputError("a LinearOperator needs its `rmatvec` too") from None
        return cls((matrix, -matrix.T), entries)

    def gradient(self, player: int, opponent_strategy: Array, out: Array) -> None:
        out[:] = self._sides[player] @ opponent_strategy

    def magnitude(self) -> "_Matrix":
        """A `LinearOperator` shows no entries. It counts as all ones, which makes steps equal."""
        if self._entries is not None:
            return _Matrix((abs(self._entries), abs(self._entries).T), None)
        rows, columns = (aslinearoperator(np.ones((n, 1))) for n in self._sides[0].shape)
        return _Matrix((rows @ columns.T, columns @ rows.T), None)


def _term(given: Term | ArrayLike | None, domain: ConvexSet) -> Term | None:
    if given is None:
        return None
    if isinstance(given, Term):
        term = copy.copy(given)  # one term may serve on several sets
    elif (prices := np.array(given, float).ravel()).size == domain.dimension:
        term = LinearTerm(prices)
    else:
        raise InputError(f"a linear term needs {domain.dimension} entries, not {prices.size}")
    term.domain = domain
    return term
