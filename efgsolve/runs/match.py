"""What one strategy wins from another: exactly, or from sampled boards."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from efgsolve.core.game import Game, Strategy
from efgsolve.core.intervals import interval_of
from efgsolve.core.memory import shortage
from efgsolve.core.threads import blas_threads, thread_count, thread_map, using_threads
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.poker.policy import BLIND_POLICIES
from efgsolve.poker.rules.edits import with_lines_of
from efgsolve.poker.rules.payoffs import baseline
from efgsolve.poker.translation import TranslatedPolicy
from efgsolve.progress import track
from efgsolve.runs import combining
from efgsolve.runs.off_tree import check_way
from efgsolve.runs.opening import needed_bytes, opened, policy_in, require_same_cards, strategy_in

USUAL_FLOPS = 300
MOST_FLOPS = 1_000_000
STRATEGIES_HELD = 2  # times what one evaluation needs

log = logging.getLogger(__name__)


def match_fields(
    game: Game,
    first: Any,
    second: Any,
    flops: int | None = None,
    seed: int = 0,
    off_tree: str | None = None,
) -> dict[str, Any]:
    """What the command prints. All figures are the first strategy's."""
    if off_tree:
        check_way(off_tree)
    if len(game.size().sequences) != 2:
        raise InputError(f"a match is between two players, and {game.name} has more")
    if flops is not None and not 2 <= flops <= MOST_FLOPS:
        raise InputError(
            f"an interval needs from 2 to {MOST_FLOPS:,} flops; {USUAL_FLOPS} is a good start"
        )
    if not isinstance(game, PokerGame):
        if flops:
            raise InputError(f"--flops samples boards, but {game.name} is not poker")
        return _fields(game, _exact([strategy_in(game, own) for own in (first, second)]))
    game, sources = _table(game, (first, second))
    if flops is None and not shortage(STRATEGIES_HELD * needed_bytes(game)):
        played = (policy_in(game, own, off_tree or "resolve") for own in sources)
        return _fields(game, _exact([own.tabulated(policy) for own, policy in played]))
    return _sampled(game, sources, flops or USUAL_FLOPS, seed, off_tree)


def _table(game: PokerGame, sources: Sequence[Any]) -> tuple[PokerGame, list[Any]]:
    """The game with real cards, no locks and the sizes of both; and the sources, opened.

    A locked run's play is in its strategy, and no other player is bound by it.
    """
    free = replace(game.rules, abstraction="none", locks=None)
    if free != game.rules:
        game = PokerGame(game.name, free)
    found = [
        own if isinstance(own, str) and own in BLIND_POLICIES else opened(game, own)
        for own in sources
    ]
    rules = game.rules
    for policy in (getattr(own, "policy", own) for own in found):
        if policy and not isinstance(policy, str) and policy.game.tree != game.tree:
            require_same_cards(game, policy.game)
            rules = with_lines_of(rules, policy.game.tree)
    if rules != game.rules:
        log.info("the strategies have sizes that %s lacks, so they are added to it", game.name)
        game = PokerGame(game.name, rules)
    return game, found


def _exact(strategies: list[Strategy]) -> list[float]:
    by_seat = []
    for seat, seated in enumerate([strategies, strategies[::-1]]):
        both = combining.by_player(seated)
        with blas_threads(thread_count()):
            bounds = both.game.evaluate(both)
        by_seat.append(bounds.details.get("values", [bounds.value, -bounds.value])[seat])
    return by_seat


def _sampled(
    game: PokerGame, sources: Sequence[Any], flops: int, seed: int, off_tree: str | None
) -> dict[str, Any]:
    from efgsolve.poker.traversal.meeting import Meeting

    policies = [policy_in(game, own, "translate")[1] for own in sources]
    if off_tree == "resolve" and any(isinstance(own, TranslatedPolicy) for own in policies):
        raise InputError(
            "solving each size again on every sampled board would take days; translate them"
        )
    for policy in policies:
        policy.expect_every_board()
    meeting = Meeting(game, policies)

    def values(number: int) -> np.ndarray:
        with using_threads(1):
            return meeting.values([seed, number])

    with blas_threads(1):
        draws = np.array(list(track(thread_map(values, range(flops)), "playing boards", flops)))
    draws += [baseline(game.rules, seat) for seat in (0, 1)]
    fields, interval = _fields(game, draws.mean(axis=0).tolist()), interval_of(draws.mean(axis=1))
    fields |= {"estimated": True, "interval": interval, "flops": flops}
    if "value_mbb" in fields:
        fields["interval_mbb"] = [end / game.units["mbb"] for end in interval]
    return fields | {"intervals_by_seat": [interval_of(own) for own in draws.T]}


def _fields(game: Game, by_seat: list[float]) -> dict[str, Any]:
    value = sum(by_seat) / 2 + 0.0
    fields = {"game": game.name, "value": value, "by_seat": [own + 0.0 for own in by_seat]}
    has_blinds = isinstance(game, PokerGame) and "mbb" in game.units and not game.rules.icm
    return fields | ({"value_mbb": value / game.units["mbb"]} if has_blinds else {})
