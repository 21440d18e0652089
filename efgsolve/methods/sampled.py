"""Regret matching on sampled boards, for all hands and all betting lines at once.

Step t deals some boards, and walks them once for each player who learns:

    R  <-  R + t^regret_power * (the deals' regrets),  with negative entries then times `kept`
    S  <-  S + t^average_power * (the mass of each action)

Each infoset plays in proportion to the positive part of R, and the strategy is S.

`sampled-cfr` is public chance sampling (Johanson, Bard, Lanctot, Gibson and Bowling 2012): the two
seats learn against each other. `cfr-br` (Johanson, Bard, Burch and Bowling 2012) gives each seat an
opponent that best-responds with real cards. To do so in a round it must know the values on all the
boards to come, so it learns the first rounds by regrets instead, and there boards may be sampled.

In no-limit such an opponent wins so much after the flop that a seat would rather fold most hands.
So there the seats also meet each other, which alone teaches them the first round: the chart is an
equilibrium between equals, and the later rounds concede as little as they can with that chart.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, cast

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.problem import PLAYERS, AnyProblem, Certificate, SaddleProblem
from efgsolve.core.sampling import HANDS_PER_BUCKET, Sampling, Scheme
from efgsolve.methods.base import BaseMethod, Setting, State
from efgsolve.methods.chart_change import ChartChange
from efgsolve.methods.options import option

DEFAULT_DEALS = 300_000  # their time is the budget of a run that was given none
# Its limits. With the last check and the chart's EVs, the most is under an hour on two cores.
LEAST_SECONDS, MOST_SECONDS, MOST_NO_LIMIT_SECONDS = 10.0, 3120.0, 2700.0
AVERAGE_EVERY = 4  # steps, where buckets are so quick that the tables take much of the time
CHART_SELF_PLAY = 0.15
CHECK_SHARE = 0.05  # of the time, for exact checks
CHECK_WALKS = 0.25  # such a check takes about so much of a step on every board
POOLED_BYTES_PER_SECOND = 100e6  # of work between poolings, which then take under a tenth of it


@dataclass(frozen=True)
class SampledOptions:
    seed: int = option(0, "of the deals")
    sample: bool | Literal["auto"] = option(True, "if false, every step takes every board")
    deals: int = option(8, "that one step takes", least=1, most=64)
    rivers: int = option(4, "boards of the last round in a deal", least=1, most=64)
    by_bucket: bool | Literal["auto"] = option("auto", "value the last round by buckets, not hands")
    regret_power: float = option(0.5, "step t's regrets count t to this power", most=2)
    average_power: float = option(1.0, "step t's play counts t to this power", most=3)
    kept: float = option(1.0, "the share of a negative regret that stays", most=1)


@dataclass(frozen=True)
class ResponseOptions(SampledOptions):
    sample: bool | Literal["auto"] = option("auto", "auto takes every board in a small game")
    deals: int = option(2, "that one step takes", least=1, most=64)
    responding: int = option(1, "last rounds in which the opponent best-responds", least=1)
    self_play: float | Literal["auto"] = option("auto", "the weight of the seats' own meeting")


class SampledCFR(BaseMethod):
    """CFR on sampled boards; it also solves abstractions that forget."""

    name = "sampled-cfr"
    samples = True
    Options: ClassVar[type[Any]] = SampledOptions

    def __init__(self, setting: Setting, options: SampledOptions) -> None:
        super().__init__(setting, options)
        self.problem, sampling = setting.problem, _sampling(setting.problem)
        self.scheme = scheme = self.scheme_of(setting.problem, options)
        self.learner = sampling.learner(scheme, setting.dtype)
        self.steps = 0  # on each process
        self._chart = ChartChange(self.learner.chart) if sampling.has_chart else None
        self.deals = 0  # on all, which may be a few ahead of the iterations
        step_seconds = sampling.seconds(scheme)
        self.iteration_seconds = step_seconds / max(scheme.deals, 1)
        whole = sampling.seconds(Scheme(0, 0, 0))
        self.check_spacing = int(CHECK_WALKS * whole / CHECK_SHARE / self.iteration_seconds)
        table_bytes = 2 * self.problem.traits.entries * np.dtype(setting.dtype).itemsize
        pooling = table_bytes / POOLED_BYTES_PER_SECOND
        is_shared = scheme.deals and self.problem.processes.count > 1
        self._sharers = self.problem.processes.count if is_shared else 1
        steps_at_once = math.ceil(pooling / step_seconds) if is_shared else 1
        self._steps_at_once = self.problem.processes.agree(steps_at_once)

    @classmethod
    def scheme_of(cls, problem: AnyProblem, options: Any) -> Scheme:
        sampling = _sampling(problem)
        samples = not sampling.is_small if options.sample == "auto" else options.sample
        hands, by_bucket = sampling.hands_per_bucket * samples, options.by_bucket
        if by_bucket == "auto":  # a second round has too few lines for buckets to save time
            by_bucket = hands >= HANDS_PER_BUCKET and sampling.rounds > 2
        deals = min(options.deals, sampling.most_deals) * samples
        return Scheme(options.seed, deals, options.rivers, by_bucket=by_bucket and hands > 0)

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        return problem.sampling().refusal if problem.sampling else "it needs a game of poker"

    @classmethod
    def watches_chart(cls, problem: AnyProblem) -> bool:
        return _sampling(problem).has_chart

    @classmethod
    def memory_bytes(cls, setting: Setting, options: Any) -> int:
        problem = setting.problem
        own = _sampling(problem).memory_bytes(cls.scheme_of(problem, options), setting.dtype)
        judged = problem.traits.entries * np.dtype(setting.dtype).itemsize
        return (own + judged) * problem.processes.count

    @classmethod
    def default_seconds(cls, problem: AnyProblem, options: Any) -> float:
        scheme, sampling = cls.scheme_of(problem, options), _sampling(problem)
        seconds = DEFAULT_DEALS * sampling.seconds(scheme) / max(scheme.deals, 1)
        most = MOST_NO_LIMIT_SECONDS if sampling.is_no_limit else MOST_SECONDS
        return min(max(round(seconds, -1), LEAST_SECONDS), most)

    def iterate(self) -> None:
        self.matvecs += round(self.scheme.walks)
        if self.iterations <= self.deals:
            return
        for _ in range(self._steps_at_once):
            self.steps += 1
            step, options = float(self.steps), self.options
            is_averaged = not self.scheme.by_bucket or self.steps % AVERAGE_EVERY == 1
            weights = step**options.regret_power, step**options.average_power * is_averaged
            self.learner.learn(self.steps, *weights, kept=options.kept)
        if self._sharers > 1:
            self.learner.pool()
        if self._chart:
            self._chart.look(self.steps)
        self.deals += self._steps_at_once * self._sharers * max(self.scheme.deals, 1)

    @property
    def chart_change(self) -> float:
        return self._chart.points if self._chart else math.inf

    def gap_bounds(self) -> tuple[float, float]:
        problem = cast(SaddleProblem, self.problem)
        return problem.gap_bounds(self._vectors(), self.setting.dtype)

    def certify(self) -> Certificate:
        return cast(SaddleProblem, self.problem).certify(self._vectors())

    def strategy(self) -> State:
        return self.learner.strategy()

    def state(self) -> State:
        counts = {name: np.array(getattr(self, name)) for name in _COUNTS}
        counts["self_play"] = np.array(self.scheme.self_play)
        return {**counts, **self.learner.state(), **(self._chart.state() if self._chart else {})}

    def restore(self, state: Mapping[str, Array]) -> None:
        # An earlier release had no self-play, and its regrets would long outweigh that.
        if (self_play := float(state.get("self_play", 0.0))) != self.scheme.self_play:
            self.learner.scheme = self.scheme = replace(self.scheme, self_play=self_play)
        self.learner.restore(state)
        if self._chart:
            self._chart.restore(state)
        for name in _COUNTS:
            setattr(self, name, int(state[name]))

    def _vectors(self) -> list[Array]:
        """The strategies on the treeplexes, which a game has unless it forgets."""
        domains, stored = cast(SaddleProblem, self.problem).domains, self.learner.strategy()
        vectors = [domain.vector(self.setting.dtype) for domain in domains]
        for name, domain, vector in zip(PLAYERS, domains, vectors, strict=True):
            domain.unpack(stored[name].whole(), vector)
        return vectors


class ResponseCFR(SampledCFR):
    """CFR against best responses, for the least exploitable strategy that an abstraction holds."""

    name = "cfr-br"
    Options = ResponseOptions

    @classmethod
    def scheme_of(cls, problem: AnyProblem, options: Any) -> Scheme:
        scheme, sampling = super().scheme_of(problem, options), _sampling(problem)
        learnt = max(sampling.rounds - options.responding, 0) if scheme.deals else 0
        self_play = options.self_play
        if self_play == "auto":
            is_for_chart = sampling.has_chart and sampling.is_no_limit and problem.traits.forgets
            self_play = CHART_SELF_PLAY * (is_for_chart and sampling.rounds > 1)
        return replace(scheme, opponent_rounds=learnt, self_play=self_play)

    @classmethod
    def refusal(cls, problem: AnyProblem) -> str | None:
        if problem.sampling and not problem.traits.zero_sum:
            return "its theory needs payoffs that sum to zero, and rake or `icm` breaks that"
        return super().refusal(problem)

    @classmethod
    def aims_at_real_game(cls, problem: AnyProblem) -> bool:
        return True


_COUNTS = ("iterations", "matvecs", "steps", "deals")


def _sampling(problem: AnyProblem) -> Sampling:
    assert problem.sampling
    return problem.sampling()
