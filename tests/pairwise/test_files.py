"""Blotto and polymatrix files, good and bad."""

import numpy as np
import pytest

import efgsolve
from efgsolve.errors import InputError
from tests.pairwise.written_out import load

SMALL = ["fields=2", "attacker.budget=1", "defender.budget=2", "random="]


@pytest.mark.parametrize(
    ("name", "settings", "message"),
    [
        ("blotto", ["attacker.budgt=3"], "did you mean 'budget'"),
        ("blotto", ["attacker.budget=-1"], r"attacker.budget.*greater than or equal to 0"),
        ("blotto", ["attacker.budget=2.5"], r"attacker.budget.*integer"),
        ("blotto", ["fields=0"], "fields"),
        ("blotto", ["defender.costs=[1, 2]"], r"defender.costs.*each of 9 fields, found 2"),
        ("blotto", ["defender.caps=[]"], r"defender.caps.*found 0"),
        ("blotto", ["defender.costs=0"], "cost nothing need caps"),
        ("blotto", ["values=1"], "found values and random"),
        ("blotto", ["random="], "found none"),
        ("blotto", ["attacker.budget=100000000"], "a best response may take at most"),
        ("blotto", ["attacker.budget=5000", "defender.budget=5000"], "tables would have"),
        ("blotto", [*SMALL, "tables=[[[1]]]"], "a table for each of 2 fields, found 1"),
        ("blotto", [*SMALL, "payoffs=[[1, 2], [3, 4]]"], "3 columns, for 0 to 2 units of defender"),
        ("blotto", [*SMALL, "payoffs=[[1, 2, 3], [4]]"], r"payoffs.2.*expected 3 payoffs"),
        ("blotto", [*SMALL, "payoffs=[[1, 2, 3], [4, 5, 1e300]]"], "beyond the limit"),
        ("blotto", [*SMALL, "payoffs=[[1, 2, 3], [4, 5, nan]]"], r"payoffs.2.3"),
        ("blotto", [*SMALL, "payoffs=absent.csv"], "absent.csv"),
        ("blotto-classic", ["values=[1, 2]"], "each of 10 fields, found 2"),
        ("polymatrix", ["games.1.players=[North, Suoth]"], "did you mean 'south'"),
        ("polymatrix", ["games.1.players=[North, 1]"], "two different players"),
        ("polymatrix", ["games.1.players=[North, Regulator]"], "two players with budgets"),
        ("polymatrix", ["players.2.name=north"], "already stands for player 1"),
        ("polymatrix", ["players.4.budget=3"], "a player with actions has no budget"),
        ("polymatrix", ["players.4.actions="], "either actions or a budget"),
        ("polymatrix", ["players.4.actions=0"], "a count from 1"),
        ("polymatrix", ["players.4.actions=2"], "2 rows, one for each action of Regulator"),
        ("polymatrix", ["fields="], "needs the key 'fields'"),
    ],
)
def test_bad_file_is_refused_with_its_cause(name, settings, message):
    with pytest.raises(InputError, match=message):
        efgsolve.load_game(name, settings)


def test_tables_come_from_files_and_are_cut_to_the_budgets(tmp_path):
    table = np.arange(12.0).reshape(3, 4)
    np.save(tmp_path / "first.npy", table)
    np.savetxt(tmp_path / "second.csv", table**2 / 2, delimiter=",")
    budgets = {"attacker": {"budget": 1}, "defender": {"budget": 2}}
    keys = {"kind": "blotto", "fields": 2, **budgets, "tables": ["first.npy", "second.csv"]}
    first, second = load(tmp_path, keys).battles
    np.testing.assert_equal(
        [first.payoffs, second.payoffs], [table[:2, :3], table[:2, :3] ** 2 / 2]
    )


@pytest.mark.parametrize("distribution", ["uniform", "normal", "monotone"])
def test_random_tables_have_their_rank_and_follow_their_seed(distribution):
    def tables(seed):
        settings = {"random": f"{{rank: 3, distribution: {distribution}, seed: {seed}}}"}
        return np.array(
            [battle.payoffs for battle in efgsolve.load_game("blotto", settings).battles]
        )

    assert np.linalg.matrix_rank(tables(5)).tolist() == [3] * 9
    assert np.array_equal(tables(5), tables(5))
    assert not np.array_equal(tables(5), tables(6))


def test_monotone_damage_grows_with_attackers_and_falls_with_defenders():
    for battle in efgsolve.load_game("blotto").battles:
        assert np.diff(battle.payoffs, axis=0).min() >= 0 >= np.diff(battle.payoffs, axis=1).max()
