"""Spots that users of other solvers have tripped over, from the file to the export."""

import csv

import pytest
import yaml

import efgsolve
from efgsolve.formats.bundled import bundled_games
from efgsolve.poker.cards.deck import parse_cards
from tests.cli.invoke import invoke

WIDE = "66+,A8s+,A5s-A4s,AJo+,K9s+,KQo,QTs+,JTs,96s+,85s+,75s+,65s,54s"
CAPPED = "QQ-22,AQs-A2s,ATo+,K5s+,KJo+,Q8s+,J8s+,T7s+,96s+,86s+,75s+,64s+,53s+"


@pytest.fixture
def spot(tmp_path):
    def write(board, oop, ip, **keys):
        defaults = {"kind": "postflop", "pot": 100, "stack": 100, "bets": ["allin"]}
        keys = defaults | keys | {"board": board, "ranges": {"oop": oop, "ip": ip}}
        (tmp_path / "spot.yaml").write_text(yaml.safe_dump(keys))
        return tmp_path / "spot.yaml"

    return write


def solve(path, method="lp", **targets):
    return efgsolve.solve(efgsolve.load_game(path), method, threads=1, **targets)


def exported_rows(path):
    run, table = path.parent / "run", path.parent / "rows.csv"
    assert invoke("solve", path, "-m", "cfr+", "--iterations", 5, "-o", run).status == 0
    assert invoke("export", run, table).status == 0
    with open(table, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("board", "lower", "upper"),
    [("Td9d6hQc2s", -8.89373, -8.89333), ("Td9d6hQc", -7.47118, -7.46721)],
)
def test_bounds_overlap_postflop_solvers(spot, board, lower, upper):
    sizes = {"bets": ["50%", "100%", "allin"], "raises": ["100%", "allin"]}
    path = spot(board, WIDE, CAPPED, pot=200, stack=900, **sizes)
    result = solve(path, "dcfr+", gap=0.4, iterations=2000)
    assert result.gap <= 0.4
    assert result.lower <= upper and lower <= result.upper


def test_a_royal_flush_on_the_board_has_value_zero(spot):
    result = solve(spot("AsKsQsJsTs", "99+,AK", "72o,55-22", bets=["50%"], raises=["allin"]))
    assert (result.lower, result.upper) == pytest.approx((0, 0), abs=1e-8)


def test_a_polarised_range_takes_three_quarters_of_the_pot(spot, tmp_path):
    path = spot("2c2d2h3c3d", "AA,QQ", "KK")
    outcome = invoke(
        "solve", path, "--gap", 1e-6, "--iterations", 5000, "--json", "-o", tmp_path / "run"
    )
    assert outcome.json["pot_share"] == pytest.approx(75, abs=1e-6)
    assert outcome.json["value"] == pytest.approx(25, abs=1e-6)


def test_a_river_run_exports_light_hands(spot):
    rows = exported_rows(spot("Td9d6hQc2s", "AhKh:0.5,87o:0.0003", "JJ"))
    hands = {row["hand"] for row in rows if row["player"] == "1"}
    assert hands == {"AhKh"} | {f"8{a}7{b}" for a in "shdc" for b in "shdc" if a != b}


def test_a_light_hand_counts_by_its_weight(spot):
    result = solve(spot("Td9d6hQc2s", "AhKh:0.5,87o:0.0003", "JJ", bets=[]))
    wins, losses = 12 * 0.0003, 0.5
    assert result.value == pytest.approx(50 * (wins - losses) / (wins + losses), abs=1e-10)


def test_hands_blocked_by_the_board_are_never_exported(spot):
    rows = exported_rows(spot("Td9d6hQc", "QQ,TT,AK", "99,JTs", bets=["50%"]))
    deals = {(row["hand"], row["board"]) for row in rows}
    assert all(set(parse_cards(hand)).isdisjoint(parse_cards(board)) for hand, board in deals)
    assert sum(hand == "QsQh" for hand, _ in deals) == 1 + 46


def test_a_short_all_in_is_offered(spot):
    path = spot("Td9d6hQc2s", "AA", "KK", pot=1000, stack=500, bets=[270], raises=["100%"])
    actions = {row["action"] for row in exported_rows(path) if row["history"] == "b270"}
    assert actions == {"f", "c", "r500"}


@pytest.mark.parametrize(
    ("board", "oop", "merges"),
    [
        ("Ks9s6s", "AA,QJs", True),
        ("KsKh6d6c", "AA,QJs,77", True),
        ("Ks9s6s7s", "AA,QJs,AhQh:0.5", True),
        ("Ks9s6s7s", "AA,QJs,AhQh:0.5,AdQd:0.25", False),
    ],
    ids=["monotone", "paired", "one-suit-uneven", "all-suits-uneven"],
)
def test_isomorphism_on_and_off_agree(spot, board, oop, merges):
    merged, plain = (
        solve(
            spot(board, oop, "TT,ATs", deck="short", bets=["50%"], isomorphism=isomorphism),
            "egt2",  # smooth, where regret matching would magnify the rounding of a tie
            iterations=3,
            precision="double",
        )
        for isomorphism in (True, False)
    )
    for bound in "value", "lower", "upper":
        assert getattr(merged, bound) == pytest.approx(getattr(plain, bound), abs=1e-8)
    sizes = [result.strategy.game.size().sequences for result in (merged, plain)]
    assert (sizes[0] < sizes[1]) == merges


@pytest.mark.parametrize(
    ("board", "oop", "ip"),
    [("6s7h8dKcQd", "A9", "KK"), ("6s7sKsKh8d", "AsJs", "88")],
    ids=["A6789-beats-trips", "flush-beats-full-house"],
)
def test_short_deck_turns_these_showdowns_round(spot, board, oop, ip):
    assert solve(spot(board, oop, ip, deck="short")).value == pytest.approx(50)
    assert solve(spot(board, oop, ip)).value == pytest.approx(-50)


def test_with_no_chips_behind_the_value_is_the_equity(spot):
    result = solve(spot("Ks9s4h2d", "AsQs", "KhKd", stack=0), "auto")
    assert result.value == pytest.approx(100 * 7 / 44 - 50)  # seven spades leave the board unpaired


def test_a_bad_spot_exits_with_status_2_and_writes_nothing(spot, tmp_path):
    outcome = invoke("solve", spot("Td9d6h", "AhAh", "KK"), "-o", tmp_path / "run")
    assert outcome.status == 2 and "Ah is repeated" in outcome.stderr
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize("name", [name for name in bundled_games() if name.endswith("-spot")])
def test_bundled_spots_load_without_a_warning(name, caplog):
    assert efgsolve.load_game(name).rules.ranges
    assert not caplog.text
