"""The player, alone and against a dealer on loopback."""

import socket
import threading
from collections import Counter

import pytest

import efgsolve
from scripts.benchmark.dealer import Dealer
from tests.charts.small import SMALL, as_options
from tests.cli.invoke import invoke
from tests.play.spots import solved

LEDUC = {"ranks": "QKA", "suits": "sh", "hole_cards": 1, "blinds": (1, 1), "boards": (0, 1)}
LEDUC |= {"openers": (0, 0), "bets": (2, 4), "caps": (2, 2)}


@pytest.fixture(scope="module")
def run_of(tmp_path_factory):
    def made(name, *options):
        if not (folder := tmp_path_factory.getbasetemp() / f"bot-{name}").exists():
            assert invoke("solve", name, "-o", folder, "--no-plot", *options).status == 0
        return folder

    return made


def play(run, dealer, hands, *options):
    with dealer.dealing(hands) as address:
        outcome = invoke("play", run, "--acpc", address, "--json", *options)
        assert outcome.status == 0, outcome.stderr
    assert outcome.json["hands"] == len(dealer.won) == hands
    return outcome.json


def test_a_player_draws_by_the_probabilities_that_show_gives():
    strategy = solved("river").strategy
    hand = next(own for own in strategy.at("b40")["hands"] if 0.1 < own["strategy"]["c"] < 0.9)
    player, twin = efgsolve.Player(strategy, seed=3), efgsolve.Player(strategy, seed=3)
    assert player.probabilities(hand["hand"], "Qs7h4h9c2d", "b40") == pytest.approx(
        hand["strategy"]
    )
    drawn = [player.act(hand["hand"], "", "b40") for _ in range(400)]
    assert drawn[:20] == [twin.act(hand["hand"], "", "b40") for _ in range(20)]
    assert Counter(drawn)["c"] / 400 == pytest.approx(hand["strategy"]["c"], abs=0.08)


@pytest.mark.parametrize(
    ("asked", "words"),
    [
        (("AsAd", "", "x-x/"), "the board has 5 cards"),
        (("3s2s", "", ""), "not in the range of OOP"),
        (("QsQd", "", ""), "blocked by the board"),
        (("As", "", ""), "deals 2 to each"),
        (("AsAd", "", "b75-f"), "the hand is over"),
    ],
)
def test_a_player_refuses_what_cannot_be(asked, words):
    with pytest.raises(efgsolve.InputError, match=words):
        efgsolve.Player(solved("turn").strategy).act(*asked)


def test_limit_against_the_dealer_agrees_with_the_match(run_of):
    result = play(run := run_of("leduc"), dealer := Dealer(**LEDUC), 800)
    expected = efgsolve.match(efgsolve.load_game("leduc"), run, "call-raise")["value"]
    assert result["total"] == sum(dealer.won)
    assert result["interval"][0] < expected < result["interval"][1]


@pytest.mark.parametrize(("way", "hands"), [("translate", 40), ("resolve", 12)])
def test_no_limit_against_random_bets_is_always_legal(run_of, way, hands):
    run = run_of("heads-up", *as_options(SMALL), "--iterations", 50)
    dealer = Dealer("JQKA", "shd", blinds=(100, 50), bets=None, stack=2000, chances=(0.2, 2, 1))
    result = play(run, dealer, hands, "--big-blind", 100, "--off-tree", way)
    assert 100 * result["total"] == pytest.approx(sum(dealer.won))


def test_amounts_that_are_not_whole_need_the_dealers_blind(run_of):
    run = run_of("heads-up", *as_options(SMALL), "--iterations", 50)
    outcome = invoke("play", run, "--acpc", "127.0.0.1:1")
    assert (outcome.status, "--big-blind" in outcome.stderr) == (2, True)


@pytest.mark.parametrize(
    ("sent", "words"),
    [
        (b"# hello\r\n", "closed the connection before the first hand"),
        (b"MATCHSTATE:1:7::|Ks\r\n", "closed the connection during hand 7"),
        (b"MATCHSTATE:1:7::|K", "is cut off"),
        (b"HELLO \xff\r\n", "line 1"),
        (b"MATCHSTATE:1:7:rrrr:|Ks\r\n", "is not an action"),
        (b"MATCHSTATE:1:7::|2s\r\n", "not in the run's deck"),
        (b"MATCHSTATE:2:7::||Ks\r\n", "only two players"),
        (b"MATCHSTATE:1:7::|Ks\r\nMATCHSTATE:1:8::|Ks\r\n", "hand 7 has not ended"),
    ],
)
def test_a_broken_match_is_a_clear_error(run_of, sent, words):
    def serve():
        with server.accept()[0] as connection:
            connection.recv(100)
            connection.sendall(sent)

    run = run_of("leduc")
    with socket.create_server(("127.0.0.1", 0)) as server:
        threading.Thread(target=serve, daemon=True).start()
        outcome = invoke("play", run, "--acpc", address := f"127.0.0.1:{server.getsockname()[1]}")
    assert (outcome.status, words in outcome.stderr, address in outcome.stderr) == (
        2,
        True,
        True,
    ), outcome.stderr
    assert "cannot connect" in invoke("play", run, "--acpc", address).stderr


def test_an_address_needs_its_port(run_of):
    assert "HOST:PORT" in invoke("play", run_of("leduc"), "--acpc", "localhost").stderr
