"""Small games as plain data, as game files, and written out in full without the solver's code."""

import itertools
import json

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog

import efgsolve

METHODS = ("ellipsoid", "column-generation")


def load(folder, keys):
    path = folder / "game.yaml"
    path.write_text(json.dumps(keys))
    return efgsolve.load_game(path)


def pure_strategies(player):
    if "actions" in player:
        return [(action,) for action in range(player["actions"])]
    choices = itertools.product(*(range(cap + 1) for cap in player["caps"]))
    return [units for units in choices if np.dot(units, player["costs"]) <= player["budget"]]


def pair_matrix(first, second, tables):
    def payoff(own, other):
        return sum(t[own[f % len(own)]][other[f % len(other)]] for f, t in enumerate(tables))

    rows, columns = pure_strategies(first), pure_strategies(second)
    return np.array([[payoff(own, other) for other in columns] for own in rows], float)


def matrix_value(matrix):
    rows, columns = matrix.shape
    outcome = linprog(
        [0] * rows + [-1],
        A_ub=np.column_stack([-matrix.T, np.ones(columns)]),
        b_ub=np.zeros(columns),
        A_eq=[[1] * rows + [0]],
        b_eq=[1],
        bounds=[(0, None)] * rows + [(None, None)],
    )
    return -outcome.fun


def distributions(players, strategy):
    """Each player's probability for every pure strategy, from the rows of the strategy's table."""
    choices = [pure_strategies(player) for player in players]
    mixed = [np.zeros(len(own)) for own in choices]
    for number, _, _, action, label, probability in strategy.game.table(strategy).rows:
        plain = "actions" in players[number - 1]
        choice = (action - 1,) if plain else tuple(map(int, label.split()))
        mixed[number - 1][choices[number - 1].index(choice)] += probability
    assert all(own.min() >= 0 and abs(own.sum() - 1) < 1e-12 for own in mixed)
    return mixed


def values_and_gains(keys, mixed):
    """Each player's payoff in a polymatrix game, and the most that deviating adds to it."""
    earnings = [np.zeros(own.size) for own in mixed]
    for game in keys["games"]:
        first, second = (number - 1 for number in game["players"])
        matrix = pair_matrix(keys["players"][first], keys["players"][second], game["tables"])
        earnings[first] += matrix @ mixed[second]
        earnings[second] -= mixed[first] @ matrix
    values = [own @ earned for own, earned in zip(mixed, earnings, strict=True)]
    return values, [earned.max() - value for earned, value in zip(earnings, values, strict=True)]


def budget_players(fields, most_units):
    def per_field(most):
        return st.lists(st.integers(0, most), min_size=fields, max_size=fields)

    keys = {"budget": st.integers(0, 7), "costs": per_field(3), "caps": per_field(most_units)}
    return st.fixed_dictionaries(keys)


@st.composite
def random_tables(draw, first, second):
    """Small whole numbers bring ties and ranks that fall short; products bring rank 1."""
    generator = np.random.default_rng(draw(st.integers(0, 2**32)))
    make = draw(
        st.sampled_from(
            [
                lambda shape: generator.normal(size=shape),
                lambda shape: generator.integers(-1, 2, shape),
                lambda shape: np.outer(*(generator.normal(size=size) for size in shape)),
            ]
        )
    )
    sizes = [[p["actions"]] if "actions" in p else np.add(p["caps"], 1) for p in (first, second)]
    return [make(tuple(shape)).tolist() for shape in np.transpose(np.broadcast_arrays(*sizes))]


@st.composite
def blotto_games(draw):
    fields = draw(st.integers(1, 3))
    attacker, defender = (draw(budget_players(fields, 3)) for _ in range(2))
    tables = draw(random_tables(attacker, defender))
    return {
        "kind": "blotto",
        "fields": fields,
        "attacker": attacker,
        "defender": defender,
        "tables": tables,
    }


@st.composite
def polymatrix_games(draw):
    fields = draw(st.integers(1, 2))
    plain = st.fixed_dictionaries({"actions": st.integers(1, 4)})
    players = draw(st.lists(budget_players(fields, 2) | plain, min_size=3, max_size=4))
    all_pairs = list(itertools.permutations(range(len(players)), 2))
    games = [
        {"players": [i + 1, j + 1], "tables": draw(random_tables(players[i], players[j]))}
        for i, j in draw(st.lists(st.sampled_from(all_pairs), min_size=2, max_size=6))
    ]
    return {"kind": "polymatrix", "fields": fields, "players": players, "games": games}
