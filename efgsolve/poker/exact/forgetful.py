"""The signals of an abstraction that forgets. They have a stored order, but make no treeplex."""

import functools
from collections.abc import Mapping, Sequence
from typing import Any

from efgsolve.core.arrays import Array
from efgsolve.poker.abstraction.forgetting import Forgetting
from efgsolve.poker.abstraction.recipe import ForgettingRecipe
from efgsolve.poker.exact.merged import MergedSignals
from efgsolve.poker.rules.model import Rules
from efgsolve.poker.runouts import Runouts


class ForgetfulSignals(MergedSignals):
    runs_out_all_ins = True
    buckets_rise = True

    def __init__(self, rules: Rules, stored: Mapping[str, Array] | None = None) -> None:
        self.rules = rules
        self._stored = stored
        self._recipe: ForgettingRecipe = ForgettingRecipe.of(rules)
        self.may_be_refused = ""

    @functools.cached_property
    def abstraction(self) -> Forgetting:
        if self._stored is None:
            return Forgetting.load(self._recipe)
        return Forgetting.restore(self._recipe, self._stored)

    def held_bytes(self) -> int:
        return 0

    def build_bytes(self) -> int:
        return self._recipe.feature_bytes(with_final=True)

    def signal_parents(self) -> Any:
        """A signal has no one signal before it."""

    def sort(self, player: int, runouts: Runouts, hands: Array) -> Sequence[tuple[Array, Array]]:
        return self.abstraction.sort(runouts, hands)
