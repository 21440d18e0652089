import random

import pyspiel
import pytest

import efgsolve
from efgsolve.errors import InputError
from efgsolve.poker.cards.deck import cards_text
from tests.formats.poker_files import ACPC, load_text

TEMPLATE = """\
GAMEDEF
numPlayers = 2
numHoleCards = 1
numSuits = 2
{}
END GAMEDEF
"""
NO_LIMIT = "nolimit;numRounds = 2;numRanks = 3;numBoardCards = 0 1;blind = 2 1;firstPlayer = 2 1"
THREE_ROUNDS = (
    "limit;numRounds = 3;numRanks = 3;blind = 1 1;raiseSize = 1 2 4;"
    "firstPlayer = 1 2 1;maxRaises = 2 1 2"
)


def definition(lines):
    return TEMPLATE.format(lines.replace(";", "\n"))


def load(folder, text):
    return load_text(folder, text, name="rules.game")


@pytest.mark.parametrize(
    ("text", "value", "uniform_gap"),
    [  # from OpenSpiel's universal_poker and a linear program
        (ACPC, -0.114326117248, 6.179728835979),
        (definition(THREE_ROUNDS + ";numBoardCards = 0 1 0"), -0.034489997811, 5.203125),
        (definition(THREE_ROUNDS + ";numBoardCards = 0 1 1"), -0.064218873426, 4.868537808642),
        (definition(NO_LIMIT + ";stack = 8 8"), -0.1, 4.524572310406),
    ],
    ids=["blinds", "round-without-card", "board-order", "no-limit"],
)
def test_known_values(tmp_path, text, value, uniform_gap):
    game = load(tmp_path, text)
    assert efgsolve.solve(game, "lp").value == pytest.approx(value, abs=1e-8)
    assert game.evaluate(game.uniform()).gap == pytest.approx(uniform_gap, abs=1e-10)


@pytest.mark.parametrize("seed", range(40))
def test_betting_is_openspiels(tmp_path, seed):
    pick = random.Random(seed).choice
    keys = {
        "numPlayers": 2,
        "numRounds": 2,
        "numSuits": 2,
        "numRanks": 3,
        "numHoleCards": 1,
        "numBoardCards": "0 1",
        "blind": pick(["1 1", "1 2", "2 1", "0 1", "3 1"]),
        "firstPlayer": f"{pick([1, 2])} {pick([1, 2])}",
        "maxRaises": f"{pick([0, 1, 2, 4])} {pick([0, 1, 3])}",
    }
    if seed % 4:
        keys["stack"] = f"{pick(range(3, 9))} {pick(range(3, 9))}"
        betting = {"betting": "nolimit", "bettingAbstraction": "fullgame"}
    else:
        keys["raiseSize"] = "2 4"
        betting = {"betting": "limit"}
    lines = [betting["betting"], *(f"{key} = {value}" for key, value in keys.items())]
    nodes = load(tmp_path, "\n".join(lines)).tree.nodes
    theirs = pyspiel.load_game("universal_poker", keys | betting).new_initial_state()
    assert [(node.player, len(node.actions)) for node in nodes if node.actions] == [*turns(theirs)]


def turns(state):
    """Who acts and with how many actions, depth first, for one deal."""
    while state.is_chance_node():
        state.apply_action(state.legal_actions()[0])
    if not state.is_terminal():
        yield state.current_player(), len(state.legal_actions())
        for action in state.legal_actions():
            yield from turns(state.child(action))


def test_defaults(tmp_path):
    rules = load(tmp_path, definition("numRounds 1;numRanks 2;raiseSize 3")).rules
    [only] = rules.rounds
    assert (only.bet, only.first, only.max_bets, only.board_cards) == (3, 0, 255, 0)
    assert (cards_text(rules.deck), rules.stacks, rules.blinds) == ("KsKhAsAh", None, (0, 0))


@pytest.mark.parametrize(
    "change",
    [
        str.upper,
        str.lower,
        lambda text: text.replace(" = ", " "),
        lambda text: text.replace(" = ", "="),
        lambda text: text.replace("\n", " # note\n\n\t").strip(),
        lambda text: text.replace("\nlimit", ""),
        lambda text: text + "anything may follow",
    ],
)
def test_spellings_give_the_same_rules(tmp_path, change):
    assert load(tmp_path, change(ACPC)).rules == load(tmp_path, ACPC).rules


def test_values_past_the_last_round_are_warned_of(tmp_path, caplog):
    longer = load(tmp_path, ACPC.replace("2 4", "2 4 8"))
    assert "line 7 (raiseSize): expected 2 values, found 3" in caplog.text
    assert longer.rules == load(tmp_path, ACPC).rules


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("numPlayers = 2", "numPlayers = 3", "line 4 .*only two players"),
        ("numRanks = 4\n", "", "'numRanks' is missing"),
        ("numRanks = 4", "numRanks = 14", "line 11 .*from 1 to 13"),
        ("numRanks = 4", "numRanks = 1", "line 11 .*the deck has only 2"),
        ("numRanks = 4", "numRanks = 4 4", "line 11 .*one value"),
        ("numRanks = 4", "numSuits = 4", "line 11: numSuits is given twice"),
        ("maxRaises", "maxRaise", "line 9: .*did you mean 'maxRaises'"),
        ("2 4", "2", "line 7 .*expected 2 values, found 1"),
        ("2 4", "2 4.5", "line 7 .*whole number"),
        ("2 4", "2 0", "line 7 .*above 0"),
        ("blind = 2 1", "blind = 2 -1", "line 6 .*whole number"),
        ("firstPlayer = 2 1", "firstPlayer = 3 1", "line 8 .*no player 3"),
        ("\nlimit", "\nlimit\nnolimit", "line 4: .*given twice"),
        ("\nlimit", "\nnolimit", "line 3 .*no 'stack'"),
        (
            "\nlimit",
            "\nnolimit\nstack = 200000 200000",
            "500,000 nodes; lower `stack` or `maxRaises`",
        ),
        ("END GAMEDEF", "", "truncated"),
        (ACPC, "", "empty"),
    ],
)
def test_mistakes_are_located(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"rules.game: .*{message}"):
        load(tmp_path, ACPC.replace(old, new))


@pytest.mark.parametrize("line", ["", "maxRaises = 99999999"])
@pytest.mark.parametrize("opening", [[], [1]], ids=["bet", "check"])
def test_a_round_ends_at_the_dealers_64_actions(line, opening, tmp_path):
    text = definition(f"limit;numRounds = 1;numRanks = 2;blind = 1 1;raiseSize = 1;{line}")
    state = pyspiel.universal_poker.load_universal_poker_from_acpc_gamedef(
        text.replace("99999999", "255")
    ).new_initial_state()
    while state.is_chance_node():
        state.apply_action(state.legal_actions()[0])
    nodes = load(tmp_path, text).tree.nodes
    node, length = nodes[nodes[0].children[0]] if opening else nodes[0], 0
    for action in opening:
        state.apply_action(action)
    while node.children:  # raise for as long as the dealer allows, then call
        assert len(node.actions) == len(state.legal_actions())
        state.apply_action(state.legal_actions()[-1])
        node, length = nodes[node.children[-1]], length + 1
    assert state.is_terminal()
    assert length + len(opening) == 64
