"""Games from OpenSpiel."""

import importlib
import math
import random
import re
from array import array
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from efgsolve.errors import InputError, excerpt, suggestion
from efgsolve.explicit.nodes import Chance, Decision
from efgsolve.explicit.payoffs import require_two_players
from efgsolve.explicit.tree_builder import MAX_NODES, TreeBuilder
from efgsolve.explicit.tree_game import TreeGame
from efgsolve.formats.text.reading import errors_in
from efgsolve.progress import progress

MAX_DEPTH = 20_000  # each state carries its history, so a move costs as much as its depth
PROBES = 300  # random plays at a time
PROBED_MOVES = 1_000_000
HOPELESS = 3  # times the limit: one rare, wide play can make the error as large as the estimate


def read_openspiel(game_string: str) -> TreeGame:
    """The whole tree of a game. Simultaneous moves are made in turn, unseen by the other."""
    name = re.sub(r"([(,]) +", r"\1", game_string.strip())  # OpenSpiel would keep the spaces
    with errors_in(f"openspiel:{name}"), openspiel_errors():
        return _walked(load_openspiel(name), name)


def from_openspiel(source: Any) -> TreeGame:
    name = str(source).removesuffix("()")
    with errors_in(f"openspiel:{name}"), openspiel_errors():
        return _walked(_turn_based(source), name)


def _walked(source: Any, name: str) -> TreeGame:
    game = _Walk(source).game(name, _estimated_nodes(source))
    game.openspiel, game.openspiel_game = game.name, source
    return game


def _pyspiel() -> Any:
    try:
        return importlib.import_module("pyspiel")
    except ImportError:
        raise InputError("OpenSpiel is not installed: pip install 'efgsolve[openspiel]'") from None


@contextmanager
def openspiel_errors() -> Iterator[None]:
    try:
        yield
    except (_pyspiel().SpielError, IndexError, ValueError, RuntimeError, TypeError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"OpenSpiel refused: {' '.join(str(error).split())[:400]}") from None


def load_openspiel(game_string: str) -> Any:
    pyspiel = _pyspiel()
    if "python_" in game_string:
        importlib.import_module("open_spiel.python.games")  # registers them
    name, names = game_string.partition("(")[0], pyspiel.registered_names()
    if name not in names:
        raise InputError(f"OpenSpiel has no game {excerpt(name)}; {suggestion(name, names)}")
    return _turn_based(pyspiel.load_game(game_string))


def _turn_based(game: Any) -> Any:
    pyspiel = _pyspiel()
    require_two_players(game.num_players())
    facts, choices = game.get_type(), pyspiel.GameType
    if facts.chance_mode == choices.ChanceMode.SAMPLED_STOCHASTIC:
        raise InputError("the game samples its chance moves, so their probabilities are unknown")
    if facts.dynamics == choices.Dynamics.MEAN_FIELD:
        raise InputError("a mean-field game is not a two-player game")
    is_perfect = facts.information == choices.Information.PERFECT_INFORMATION
    is_simultaneous = facts.dynamics == choices.Dynamics.SIMULTANEOUS
    if not facts.provides_information_state_string and (is_simultaneous or not is_perfect):
        raise InputError("OpenSpiel gives no information state strings for this game")
    return pyspiel.convert_to_turn_based(game) if is_simultaneous else game


def _estimated_nodes(source: Any) -> float:
    """Knuth's estimate from random plays, which refuses a huge game without walking it.

    Plays are added until the estimate is clearly on one side of the limit, or the moves run out.
    """
    generator, estimates, moves = random.Random(0), [], 0
    while True:
        for _ in range(PROBES):
            estimate, length = _probe(source, generator)
            estimates.append(estimate)
            moves += length
            if estimate > HOPELESS * MAX_NODES * PROBES:
                break
        mean, margin = np.mean(estimates), 3 * np.std(estimates) / math.sqrt(len(estimates))
        if mean > HOPELESS * MAX_NODES or mean - margin > MAX_NODES:
            raise InputError(f"the tree has more than the limit of {MAX_NODES:,} nodes")
        if mean + margin < MAX_NODES / HOPELESS or moves > PROBED_MOVES:
            return float(mean)


def _probe(source: Any, generator: random.Random) -> tuple[float, int]:
    """The nodes of a tree that branches everywhere as one random play does, and its length."""
    state, width, nodes = source.new_initial_state(), 1.0, 1.0
    while not state.is_terminal() and nodes < 1e100:
        _check_depth(state)
        actions = state.legal_actions()
        width *= len(actions)
        nodes += width
        state.apply_action(generator.choice(actions))
    return nodes, state.move_number() + 1


def _check_depth(state: Any) -> None:
    if state.move_number() > MAX_DEPTH:
        raise InputError(f"a play is longer than the limit of {MAX_DEPTH:,} moves")


class _Walk:
    def __init__(self, source: Any) -> None:
        self.source = source
        self.has_names = source.get_type().provides_information_state_string
        self.builder = TreeBuilder(self._locate)
        self.decisions: tuple[dict[str, Decision], ...] = ({}, {})
        self.parents, self.actions = array("i"), array("q")  # the way to each node

    def game(self, name: str, estimated_nodes: float) -> TreeGame:
        waiting: list[tuple[Any, int, int]] = [(None, -1, -1)]
        with progress("reading the game") as report:
            while waiting:
                above, parent, action = waiting.pop()
                state = self.source.new_initial_state() if above is None else above.child(action)
                node = len(self.parents)
                self.parents.append(parent)
                self.actions.append(action)
                waiting += [(state, node, action) for action in reversed(self._add(state))]
                if node % 4096 == 0:
                    report(min(node / estimated_nodes, 0.99), f"{node:,} nodes")
        return self.builder.finish(name)

    def _add(self, state: Any) -> list[int]:
        """Give the state to the builder, and return its actions."""
        if state.is_terminal():
            self.builder.terminal(state.returns())
            return []
        _check_depth(state)
        player = state.current_player()
        if state.is_chance_node():
            actions, probabilities = zip(*state.chance_outcomes(), strict=True)
            labels = [state.action_to_string(player, action) for action in actions]
            self.builder.chance(Chance(labels, probabilities))
            return list(actions)
        legal = sorted(state.legal_actions())
        key = state.information_state_string(player) if self.has_names else state.history_str()
        decision = self.decisions[player].get(key)
        if decision is None or len(decision.actions) != len(legal):
            labels = [state.action_to_string(player, action) for action in legal]
            decision = self.decisions[player][key] = Decision(player, key, key, labels)
        self.builder.decision(decision)
        return legal

    def _locate(self, node: int) -> str:
        history = []
        while node > 0:
            history.append(self.actions[node])
            node = self.parents[node]
        return f"history {history[::-1]}"
