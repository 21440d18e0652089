"""Strategies from OpenSpiel's policies, and back."""

import importlib
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from efgsolve.core.game import Game, Strategy
from efgsolve.core.problem import PLAYERS
from efgsolve.errors import InputError, excerpt
from efgsolve.explicit.tree_game import TreeGame
from efgsolve.formats.trees.openspiel import load_openspiel, openspiel_errors


def policy_strategy(game: Game, policy: Any, players: Collection[int] = (0, 1)) -> Strategy:
    """Any OpenSpiel policy, asked once at each information state of these players."""
    source, probabilities = _source_of(game), list[dict[str, list[float]]]([{}, {}])
    assert isinstance(game, TreeGame)
    has_names = source.get_type().provides_information_state_string
    with openspiel_errors():
        for state, asked in _states(source, getattr(policy, "game", source)):
            player = state.current_player()
            key = state.information_state_string(player) if has_names else state.history_str()
            if player in players and key not in probabilities[player]:
                probabilities[player][key] = _played(policy, asked, player, key)
    arrays = dict(game.uniform().arrays)
    for player in players:
        by_infoset = map(probabilities[player].__getitem__, game.infosets[player].labels)
        arrays[PLAYERS[player]] = np.concatenate([[1.0], *by_infoset])
    return Strategy(game, arrays)


def _states(source: Any, policy_game: Any) -> Iterator[tuple[Any, Any]]:
    """Each decision of the turn-based game, with the state that a policy knows it as."""
    is_simultaneous = "SIMULTANEOUS" in str(policy_game.get_type().dynamics)
    original = policy_game.new_initial_state() if is_simultaneous else None
    waiting: list[tuple[Any, Any, dict[int, int]]] = [(source.new_initial_state(), original, {})]
    while waiting:
        state, original, chosen = waiting.pop()
        if (player := state.current_player()) >= 0:
            yield state, state if original is None else original
        for action in state.legal_actions():
            moves = chosen | {player: action}
            following = (None, {}) if original is None else _after(original, moves)
            waiting.append((state.child(action), *following))


def _after(state: Any, chosen: dict[int, int]) -> tuple[Any, dict[int, int]]:
    """The state once all who move at once have chosen; until then the same, and the choices."""
    if not state.is_simultaneous_node():
        return state.child(*chosen.values()), {}
    if any(state.legal_actions(player) and player not in chosen for player in (0, 1)):
        return state, chosen
    state = state.clone()
    state.apply_actions([chosen.get(player, 0) for player in (0, 1)])
    return state, {}


def _played(policy: Any, state: Any, player: int, key: str) -> list[float]:
    try:
        whose = [player] if state.is_simultaneous_node() else []
        given = dict(policy.action_probabilities(state, *whose))
    except (KeyError, IndexError):
        cause = f"the policy is of another game, or not Player {player + 1}'s"
        raise InputError(f"{cause}: it lacks {excerpt(key)}") from None
    played = [float(given.get(action, 0.0)) for action in sorted(state.legal_actions(player))]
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
