"""Small games of every kind, and ways to drive a method without the run loop."""

import copy
import functools
import itertools
import tempfile
from pathlib import Path
from types import SimpleNamespace

import numpy as np

from efgsolve import load_game
from efgsolve.core.arrays import Stream
from efgsolve.explicit.matrix_game import MatrixGame
from efgsolve.methods.base import Setting
from efgsolve.methods.registry import METHODS, parse_method
from efgsolve.sequence.operator import SequenceOperator

ORACLE_METHODS = ("ellipsoid", "column-generation")
SAMPLED_METHODS = ("sampled-cfr", "cfr-br")
NAMES = [name for name in METHODS if name not in ORACLE_METHODS + SAMPLED_METHODS]
VARIANTS = [
    "egt:prox=euclidean",
    "egt2:prox=euclidean,weights=unit",
    "egt2:growth=1.1,interval=7",
    "egt2:aggressive=false",
    "egt2:balance=false",
    "ipda:restart=true",
    "pdal:restart=true",
    "prpda:restart=true",
    "md:prox=entropy",
    "mp:prox=entropy",
    "mpl:prox=entropy",
    "smoothing:prox=euclidean",
]

FILES = {
    "river.yaml": """
kind: postflop
board: Ks8h5h2dJc
pot: 10
stack: 20
ranges: {oop: "88,KJs,76s,Ah9h:0.5", ip: "AKs,KQs,QTs"}
bets: [50%, allin]
raises: [allin]
""",
    # Chance between the players' moves, and a payoff on an inner node.
    "tree.efg": """EFG 2 R "" { "1" "2" } ""
p "" 1 1 "" { "a" "b" } 0
c "" 1 "" { "l" 1/4 "r" 3/4 } 1 "" { 1, -1 }
p "" 2 1 "" { "x" "y" } 0
t "" 2 "" { 6, -6 }
p "" 1 2 "" { "c" "d" } 0
t "" 3 "" { -7, 7 }
t "" 4 "" { 1, -1 }
p "" 2 1 0
t "" 5 "" { 1, -1 }
p "" 1 2 0
t "" 6 "" { -1, 1 }
t "" 7 "" { -5, 5 }
p "" 2 1 0
t "" 8 "" { -2, 2 }
t "" 9 "" { 3, -3 }
""",
    "solitaire.efg": """EFG 2 R "" { "1" "2" } ""
p "" 1 1 "" { "a" "b" } 0
t "" 1 "" { 1, -1 }
p "" 1 2 "" { "c" "d" } 0
t "" 2 "" { 3, -3 }
t "" 3 "" { -1, 1 }
""",
}


@functools.cache
def sample(name):
    """A bundled game, one of `FILES`, or a random `matrix`."""
    if name == "matrix":
        return random_matrix(7, 5)
    if name not in FILES:
        return load_game(name)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, name)
        path.write_text(FILES[name])
        return load_game(path)


def matrix(rows):
    return MatrixGame("matrix", np.array(rows, float))


def random_matrix(rows, columns, seed=0):
    return matrix(np.random.default_rng(seed).uniform(-1, 1, (rows, columns)))


def start(game, text, target=None, dtype=np.float64, **setting):
    method, options = parse_method(text)
    return method(Setting(game.problem(), dtype, target, **setting), options)


def advance(method, iterations):
    """Up to this many more iterations."""
    for _ in range(iterations):
        if not method.finished:
            method.step()
    return method


def arrays(state):
    return {key: item.whole() if isinstance(item, Stream) else item for key, item in state.items()}


def infeasibility(method):
    """The most by which the reported strategies break a sequence-form constraint."""
    method = getattr(method, "method", method)
    errors = []
    for treeplex, vector in zip(method.domains, method.current(), strict=True):
        plan = treeplex.pack(vector).whole()
        parents, infosets = treeplex.sequences.infosets()
        sums = np.bincount(infosets[1:], plan[1:], parents.size)
        errors += [abs(plan[0] - 1), -plan.min(), np.abs(sums - plan[parents]).max(initial=0)]
    return np.max(errors)


class CountingOperator(SequenceOperator):
    def __init__(self, inner):
        super().__init__(inner.payoffs, inner.treeplexes)
        self.inner, self.products = inner, 0
        self.magnitudes = itertools.count()

    def gradient(self, player, opponent_strategy, out):
        self.products += 1
        self.inner.gradient(player, opponent_strategy, out)

    def magnitude(self):
        """Its products count too, but for the two of the set-up."""
        inner = self.inner.magnitude()

        def gradient(*arguments):
            self.products += next(self.magnitudes) >= 2
            inner.gradient(*arguments)

        return SimpleNamespace(gradient=gradient)


def counted(game):
    """The same game, and the operator that sees each of its products."""
    problem, twin = game.problem(), copy.copy(game)
    problem.operator = CountingOperator(problem.operator)
    twin.problem = lambda: problem
    return twin, problem.operator
