import io
import re
from fractions import Fraction

import pyspiel
import pytest

from efgsolve.explicit.nodes import Chance, Decision, Terminal
from efgsolve.formats.load import load_game
from efgsolve.formats.trees.efg_out import write_efg
from tests.formats.samples import BLUFF, PAYOFF_NFG, exact_value, loaded


def written(nodes):
    file = io.StringIO()
    write_efg(file, 'a "title"', nodes)
    return file.getvalue()


@pytest.mark.parametrize("source", ["inspection", "rock-paper-scissors", "openspiel:kuhn_poker"])
def test_a_written_game_reads_back_here_and_in_openspiel(tmp_path, source):
    game = load_game(source)
    text = written(game.nodes())
    assert exact_value(loaded(tmp_path, "again.efg", text)) == pytest.approx(exact_value(game))
    theirs = pyspiel.load_efg_game(text)
    gap = pyspiel.nash_conv(theirs, pyspiel.UniformRandomPolicy(theirs))
    assert gap == pytest.approx(game.evaluate(game.uniform()).gap)


def test_infoset_numbers_and_labels_survive(tmp_path):
    game = loaded(tmp_path, "game.efg", BLUFF.replace('1 1 "high"', '1 9 "a {b}"'))
    again = loaded(tmp_path, "again.efg", written(game.nodes()))
    assert list(again.table(again.uniform()).rows) == list(game.table(game.uniform()).rows)


def test_a_matrix_keeps_its_rows_and_columns(tmp_path):
    again = loaded(tmp_path, "again.efg", written(loaded(tmp_path, "a.nfg", PAYOFF_NFG).nodes()))
    assert again.sequence_payoffs().toarray()[1:, 1:].tolist() == [[1, 2, 3], [4, 5, 6]]


@pytest.mark.parametrize("first", [1 / 3, 0.1, 2**-0.5 / 7, 1e-15])
def test_probabilities_add_up_exactly_as_rationals(first):
    probabilities = [first, (1 - first) / 3, 2 * (1 - first) / 3]
    text = written([Chance("abc", probabilities)])
    fractions = [Fraction(number) for number in re.findall(r'"[abc]" (\S+)', text)]
    assert sum(fractions) == 1
    assert list(map(float, fractions)) == pytest.approx(probabilities, rel=1e-14)


def test_a_constant_sum_is_exact_in_decimals():
    text = written([Decision(0, "key", "", ["", ""]), Terminal(0.1, 0.3), Terminal(1e19, 0.3)])
    assert "{ 0.1, 0.2 }" in text
    assert "{ 10000000000000000000, -9999999999999999999.7 }" in text


def test_labels_are_as_gambit_takes_them():
    awkward = [" a", "a ", "a", "a  b", "a\nb", "é", "♠", "♥", "end\\", "\t", "\x7f"]
    nodes = [Decision(0, label, label, awkward) for label in awkward]
    for text in written(nodes), written(load_game("openspiel:matrix_rps").nodes()):
        for label in re.findall(r'"([^"]*)"', text):
            assert re.fullmatch(r"([!-\[\]-~]+( [!-\[\]-~]+)*)?", label), label
    lines = [re.findall(r'"([^"]*)"', line) for line in written(nodes).splitlines()[3:]]
    infosets = [line[1] for line in lines if line[1]]
    assert len(set(infosets)) == len(infosets) == 9
    assert len(set(lines[0][2:])) == len(awkward)
