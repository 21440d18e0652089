"""Play at nodes that a hand, or the opponent, never comes to."""

import pytest

from tests.cli.invoke import invoke

SPOT = """\
kind: postflop
board: Js8d4c2h7s
pot: 100
stack: 400
ranges: {oop: "Th9h,AhAd,KhQh", ip: "Td9d,KsKc,AsQs"}
bets: [50%, 200%]
raises: [allin]
"""


def solved(folder, text, method):
    (folder / "spot.yaml").write_text(text)
    invoke("solve", folder / "spot.yaml", "-m", method, "--gap", "1e-3", "-o", folder / "run")
    return folder / "run"


@pytest.mark.parametrize("method", ["lp", "cfr+", "prpda"])
def test_a_hand_that_never_comes_shows_a_best_reply(tmp_path, method):
    run, seen = solved(tmp_path, SPOT, method), 0
    for history in "x-b200", "x-b50", "b50-r400", "b200-r400":
        for hand in invoke("show", run, "--history", history, "--json").json["hands"]:
            if hand["off_path"] and hand["ev"] is not None:
                assert hand["ev"] == pytest.approx(max(hand["action_ev"].values()))
                seen += 1
    assert seen


def test_the_stored_nuts_do_not_fold_off_the_path(tmp_path):
    invoke("export", solved(tmp_path, SPOT, "lp"), tmp_path / "all.csv", "--history", "x-b200")
    rows = [line.split(",") for line in (tmp_path / "all.csv").read_text().splitlines()]
    assert [float(row[5]) for row in rows if row[1] == "Th9h" and row[4] == "f"] == [0]


def test_a_line_that_the_opponent_never_takes_points_to_locks(tmp_path):
    run = solved(tmp_path, SPOT + "locks: [{play: x}]", "lp")
    assert "Player 1 never comes here" in invoke("show", run, "--history", "b50").stdout
    assert "never comes" not in invoke("show", run, "--history", "x").stdout
