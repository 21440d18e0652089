import sys

import pytest
from open_spiel.python.algorithms.exploitability import nash_conv

import efgsolve
from efgsolve.errors import InputError
from efgsolve.formats.strategy.openspiel import openspiel_policy
from tests.formats.samples import exact_value

GOOFSPIEL = "goofspiel(num_cards=4, imp_info=True, points_order=descending)"


# Values by a linear program, and OpenSpiel's NashConv of the uniform policy.
@pytest.mark.parametrize(
    ("name", "value", "uniform_gap"),
    [
        ("kuhn_poker", -1 / 18, 11 / 12),
        ("leduc_poker", -0.085606424078, 4.747222222222),
        ("liars_dice(dice_sides=4)", 0.0625, 1.310119047619),
        (GOOFSPIEL, 0, 1.416666666667),
    ],
)
def test_a_game_has_its_known_value_and_uniform_gap(name, value, uniform_gap):
    game = efgsolve.load_game(f"openspiel:{name}")
    assert exact_value(game) == pytest.approx(value, abs=1e-9)
    assert game.evaluate(game.uniform()).gap == pytest.approx(uniform_gap, abs=1e-9)


@pytest.mark.parametrize(
    "name", ["kuhn_poker", "liars_dice(dice_sides=3)", GOOFSPIEL, "matrix_rps"]
)
def test_openspiel_finds_our_gap_in_the_returned_policy(name):
    result = efgsolve.solve(efgsolve.load_game(f"openspiel:{name}"), "cfr+", iterations=7)
    policy = openspiel_policy(result.strategy)
    assert nash_conv(policy.game, policy) == pytest.approx(result.gap, abs=1e-10)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("kuhn_pokr", "did you mean 'kuhn_poker'"),
        ("kuhn_poker(colour=red)", "OpenSpiel refused: .*colour"),
        ("kuhn_poker(players=3)", "not a two-player game: it has 3 players"),
        ("matrix_pd", r"history \[.*not constant-sum"),
        ("liars_dice_ir(dice_sides=3)", "imperfect recall: infoset"),
        ("chess", "more than the limit"),
        ("latent_ttt", "more than the limit"),
    ],
)
def test_a_game_that_cannot_be_solved_is_refused(name, message):
    with pytest.raises(InputError, match=message):
        efgsolve.load_game(f"openspiel:{name}")


def test_a_missing_openspiel_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyspiel", None)
    with pytest.raises(InputError, match=r"efgsolve\[openspiel\]"):
        efgsolve.load_game("openspiel:kuhn_poker")


def test_a_game_from_elsewhere_has_no_openspiel_policy():
    with pytest.raises(InputError, match="only a game loaded as openspiel"):
        openspiel_policy(efgsolve.load_game("inspection").uniform())
