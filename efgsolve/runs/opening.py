"""The one place that opens a strategy: from whatever a user gives, to play in a given game."""

import logging
import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any, cast

from efgsolve.core.game import Game, Strategy
from efgsolve.core.memory import require_memory
from efgsolve.errors import InputError
from efgsolve.poker.game import PokerGame
from efgsolve.poker.policy import BLIND_POLICIES, BlindPolicy, Policy
from efgsolve.poker.rules.edits import lacking
from efgsolve.poker.rules.history import after
from efgsolve.poker.rules.model import EDITION
from efgsolve.runs import combining
from efgsolve.runs.off_tree import check_way, extended
from efgsolve.runs.storage.identity import difference, fingerprint
from efgsolve.runs.storage.stored import stored_strategy

BYTES_PER_ENTRY = 16  # the strategies as given and as laid out, at worst in double precision

FIXED_IN_ROUND = ("board_cards", "first", "bet")
SIZE_SETTINGS = (
    "chip",
    "drops_small_sizes",
    "allin_force",
    "allin_committed",
    "merge",
    "add",
    "remove",
    "conventions",
)
OFF_TREE_HINT = ". If the game only has more sizes, `evaluate --off-tree resolve` answers them"

log = logging.getLogger(__name__)


def strategy_in(
    game: Game, source: Any, player: int | None = None, off_tree: str | None = None
) -> Strategy:
    """Whole in memory, in the arrays of `game`. With a `player`, the other's part means nothing.

    For poker that tells more suits apart than `game` does, its game is one that does so too.
    """
    _require_room(game)
    found = opened(game, source, player)
    if isinstance(found, Strategy) and found.game is game:
        return found
    if isinstance(game, PokerGame):
        game, policy = policy_in(game, found, off_tree)
        return game.tabulated(policy)
    _require_same(fingerprint(found.game), fingerprint(game), found.game.name)
    return Strategy(game, found.arrays)


def policy_in(
    game: PokerGame, source: Any, off_tree: str | None = None
) -> tuple[PokerGame, Policy]:
    """The same with nothing written out, for a game of any size: the game to play, and the play.

    With a way to answer sizes `off_tree`, the game may have more of them than the source.
    """
    found = opened(game, source)
    policy: Any = found if isinstance(found, Policy) else found.policy
    if policy is None:
        raise InputError(f"the strategy is of another game ({found.game.name})")
    if policy.game is not game:
        solved = fingerprint(policy.game)
        game = game.as_stored(solved)
        playable, wanted = _playable_in(game, solved), fingerprint(game)
        if off_tree and difference(playable, wanted):
            policy = _extended(policy, game, off_tree)
        elif not difference(_without_sizes(playable), _without_sizes(wanted)):
            _require_same(playable, wanted, policy.game.name, OFF_TREE_HINT * (not game.abstracted))
        else:
            _require_same(playable, wanted, policy.game.name)
    return game.with_suit_changes(policy.suit_changes), policy


def require_same_cards(game: PokerGame, solved: PokerGame) -> None:
    """All must be the same but the sizes."""
    theirs, ours = _playable_in(game, fingerprint(solved)), fingerprint(game)
    _require_same(_without_sizes(theirs), _without_sizes(ours), solved.name)


def _extended(policy: Policy, game: PokerGame, way: str) -> Policy:
    check_way(way)
    require_same_cards(game, cast(PokerGame, policy.game))
    if policy.game.tree == game.tree:
        return policy
    if game.abstracted:
        raise InputError("--off-tree plays real cards, so it needs `--set abstraction=none`")
    for index, action in lacking(game.tree, policy.game.tree):
        cause = (
            f"the strategy has {action} {after(game.tree.history(index))}, which {game.name} lacks"
        )
        raise InputError(f"{cause}; the game needs all of the strategy's sizes")
    return extended(policy, game, way)


def _without_sizes(settings: dict[str, Any]) -> dict[str, Any]:
    rounds = [{key: own.get(key) for key in FIXED_IN_ROUND} for own in settings["rounds"]]
    return settings | dict.fromkeys(SIZE_SETTINGS) | {"rounds": rounds, "edition": EDITION}


def needed_bytes(game: Game) -> int:
    return game.size().held_bytes + BYTES_PER_ENTRY * game.size().vector_entries


def opened(game: Game, source: Any, player: int | None = None) -> Any:
    """A `Strategy` or a `Policy`, of whatever game."""
    if isinstance(source, str | os.PathLike):
        source = _named(game, source)
    if isinstance(source, Strategy | Policy):
        if source.missing:
            cause = "evaluating or reusing it needs the whole strategy, but this run did not keep"
            raise InputError(f"{cause} {source.missing}; solve again without --keep")
        return source
    _require_room(game)
    if isinstance(source, Mapping) and set(source) in ({0, 1}, {1, 2}):  # by player
        source = [source[key] for key in sorted(source)]
    if player is not None and (isinstance(source, list | tuple) or _is_vector(source)):
        return combining.of_vector(game, player, source)
    if isinstance(source, list | tuple):
        if len(source) != (players := len(game.size().sequences)):
            raise InputError(f"give one source for each of {players} players, not {len(source)}")
        return combining.by_player([strategy_in(game, own, p) for p, own in enumerate(source)])
    if hasattr(source, "action_probabilities"):
        from efgsolve.formats.strategy.openspiel import policy_strategy

        return policy_strategy(game, source, (0, 1) if player is None else [player])
    if isinstance(source, Mapping) and all(isinstance(own, Real) for own in source.values()):
        parts = [strategy_in(game, own, player) for own, weight in source.items() if weight]
        return combining.mixed(parts, [weight for weight in source.values() if weight])
    if hasattr(source, "keys") and not _is_vector(source):
        from efgsolve.formats.strategy.csv_file import strategy_from_columns

        fills_in = player is not None and (uniform := game.uniform()).arrays
        return strategy_from_columns(game, source, uniform if fills_in else None)
    raise InputError(f"cannot read a strategy from {type(source).__name__}; see load_strategy")


def _named(game: Game, name: str | os.PathLike[str]) -> Strategy | Policy:
    if isinstance(game, PokerGame) and name in BLIND_POLICIES:
        return BlindPolicy(game, str(name))
    if name == "uniform":
        return game.uniform()
    if name in BLIND_POLICIES:
        raise InputError(f"`{name}` is a strategy of poker, which {game.name} is not")
    if not os.path.exists(path := Path(name)):
        names = f"uniform, and in poker {', '.join(BLIND_POLICIES[1:])}"
        raise InputError(f"no such run directory or strategy file; by name there is {names}", path)
    if path.is_dir() or path.suffix.lower() == ".npz":
        return stored_strategy(path)
    from efgsolve.formats.strategy.csv_file import read_strategy_csv

    require_memory(needed_bytes(game), f"a table of {game.name}", "give a run directory")
    return read_strategy_csv(game, path)


def _is_vector(source: Any) -> bool:
    return getattr(source, "ndim", 0) == 1 or hasattr(source, "flat")


def _require_room(game: Game) -> None:
    advice = "use a smaller game"
    if reason := game.why_not_streamed():
        advice += f"; it cannot be taken a board at a time, as {reason}"
    require_memory(needed_bytes(game), f"evaluating a strategy of {game.name}", advice)


def _playable_in(game: PokerGame, solved: dict[str, Any]) -> dict[str, Any]:
    """The fingerprint of a policy's game, without what any game with real cards can play."""
    same = {"isomorphism": game.rules.isomorphism, "suit_changes": game.rules.suit_changes}
    locks = {name: own for name, own in solved["data"].items() if name.startswith("lock")}
    buckets = {name: own for name, own in solved["data"].items() if name not in locks}
    if solved["locks"] and not game.locks:
        log.info("evaluating the strategy without the locks that it was solved under")
        same["locks"], locks = None, {}
    if buckets and not game.abstracted:
        log.info("playing the abstraction's strategy with real cards")
        same["abstraction"], buckets = "none", {}  # type: ignore[assignment]
    return solved | same | {"data": buckets | locks}


def _require_same(
    solved: dict[str, Any], wanted: dict[str, Any], name: str, hint: str = ""
) -> None:
    if changed := difference(solved, wanted):
        raise InputError(f"the strategy is of another game ({name}): {changed}{hint}")
