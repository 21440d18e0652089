"""Strategies from OpenSpiel's policies, and back."""

import importlib
from typing import Any

import numpy as np

from efgsolve.core.game import Game, Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.errors import InputError
from efgsolve.explicit.tree_game import TreeGame
from efgsolve.formats.text.reading import excerpt
from efgsolve.formats.trees.openspiel import load_openspiel, openspiel_errors


def policy_strategy(game: Game, policy: Any) -> Strategy:
    """Any OpenSpiel policy, asked once at each information state."""
    source, probabilities = _source_of(game), list[dict[str, list[float]]]([{}, {}])
    assert isinstance(game, TreeGame)
    has_names, waiting = (
        source.get_type().provides_information_state_string,
        [source.new_initial_state()],
    )
    with openspiel_errors():
        while waiting:
            state = waiting.pop()
            if (player := state.current_player()) >= 0:
                key = state.information_state_string(player) if has_names else state.history_str()
                if key not in probabilities[player]:
                    probabilities[player][key] = _played(policy, state, key)
            waiting += map(state.child, state.legal_actions())
    arrays = {
        name: np.concatenate([[1.0], *map(own.__getitem__, infosets.labels)])
        for name, own, infosets in zip(PLAYERS, probabilities, game.infosets, strict=True)
    }
    return Strategy(game, arrays)


def _played(policy: Any, state: Any, key: str) -> list[float]:
    try:
        given = dict(policy.action_probabilities(state))
    except (KeyError, IndexError):
        raise InputError(f"the policy is of another game: it lacks {excerpt(key)}") from None
    played = [float(given.get(action, 0.0)) for action in sorted(state.legal_actions())]
    if not (min(played) >= 0 and abs(sum(played) - 1) < 1e-4):
        raise InputError(f"at {excerpt(key)} the policy gives the legal actions {played}")
    return played


def _source_of(game: Game) -> Any:
    if not isinstance(game, TreeGame) or game.openspiel is None:
        raise InputError("only a game loaded as openspiel:GAME has an OpenSpiel policy", game.name)
    return game.openspiel_game or load_openspiel(game.openspiel)


def openspiel_policy(strategy: Strategy) -> Any:
    """A strategy of an `openspiel:` game as an `open_spiel.python.policy.TabularPolicy`.

    The policy's `game` is the turn-based form of a game with simultaneous moves.
    """
    game, source = strategy.game, _source_of(strategy.game)
    assert isinstance(game, TreeGame)
    if not source.get_type().provides_information_state_string:
        raise InputError("OpenSpiel has no names for this game's information states", game.name)
    policy = importlib.import_module("open_spiel.python.policy").TabularPolicy(source)
    for player, infosets in enumerate(game.infosets):
        if set(infosets.labels) != set(policy.states_per_player[player]):
            cause = "OpenSpiel's tabular policy has other information states than this game"
            raise InputError(cause, game.name)
        probabilities = infosets.probabilities(strategy.arrays[f"player{player + 1}"])
        for _, label, span in infosets.spans():
            row = policy.state_lookup[label]
            legal = policy.legal_actions_mask[row] > 0
            policy.action_probability_array[row, legal] = probabilities[span]
    return policy
