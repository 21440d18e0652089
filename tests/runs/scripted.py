"""A game and a method whose gap follows a formula, to test the loop on its own."""

import numpy as np

from efgsolve.core.arrays import Stream
from efgsolve.core.game import Definition, Game, Size, Table
from efgsolve.core.problem import Certificate
from efgsolve.methods.base import BaseMethod, NoOptions
from efgsolve.runs.goal import Goal
from efgsolve.runs.plan import Plan


class ScriptedGame(Game):
    """`gap_at(iteration, is_single)` is the gap; checks in working precision see it `flattered`."""

    name = "scripted"
    payoff_range = 1.0
    suits_single_precision = True

    def __init__(self, gap_at, flattered=1.0, last_iteration=None):
        self.gap_at = gap_at
        self.flattered = flattered
        self.last_iteration = last_iteration
        self.checked = []
        self.certified = []
        self.dtypes = []

    def size(self):
        return Size((2, 2), (1, 1), 4, 0)

    def definition(self):
        return Definition("scripted", {})

    def problem(self, processes=None):
        return self

    def table(self, strategy):
        return Table(["player"], 0, iter([]))

    def uniform(self):
        raise NotImplementedError

    def evaluate(self, strategy):
        raise NotImplementedError


class ScriptedMethod(BaseMethod):
    name = "scripted"

    def __init__(self, setting, options):
        super().__init__(setting, options)
        self.game = setting.problem
        self.game.dtypes.append(setting.dtype)

    @classmethod
    def refusal(cls, problem):
        return None

    @classmethod
    def memory_bytes(cls, setting, options):
        return 10**6 * np.dtype(setting.dtype).itemsize

    def iterate(self):
        self.matvecs += 2
        self.finished = self.iterations == self.game.last_iteration

    def gap_bounds(self):
        self.game.checked.append(self.iterations)
        return 0.0, self._gap() * self.game.flattered

    def certify(self):
        self.game.certified.append(self.iterations)
        return Certificate.of_bounds(0.0, 0.0, self._gap())

    def strategy(self):
        return {"player1": np.ones(2)}

    def state(self):
        counts = np.array([self.iterations, self.matvecs])
        return {"counts": Stream(2, counts.dtype, lambda: iter([counts[:1], counts[1:]]))}

    def restore(self, state):
        self.iterations, self.matvecs = state["counts"].tolist()

    def _gap(self):
        return self.game.gap_at(self.iterations, self.setting.dtype is np.float32)


def scripted_plan(game, precision="auto", **goal):
    return Plan(game, ScriptedMethod, NoOptions(), Goal(**goal), precision)
