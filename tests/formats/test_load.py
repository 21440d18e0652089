import json

import numpy as np
import pytest

from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from tests.formats.samples import BLUFF, PAYOFF_NFG, loaded, saved


@pytest.mark.parametrize(
    ("name", "text", "sequences"),
    [
        ("GAME.EFG", BLUFF, (5, 3)),
        ("game.efg.txt", BLUFF, (5, 3)),
        ("game", PAYOFF_NFG, (3, 4)),
        ("game.txt", "Kind: Matrix\npayoffs: [[1, 2]]", (2, 3)),
        ("game.json", '{"kind": "matrix", "payoffs": [[1, 2]]}', (2, 3)),
    ],
)
def test_the_format_is_told_by_suffix_or_else_by_content(tmp_path, name, text, sequences):
    assert loaded(tmp_path, name, text).size().sequences == sequences


def test_a_folder_does_not_hide_a_bundled_game_of_its_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "random-matrix").mkdir()
    assert load_game("random-matrix", {"random.rows": 3}).payoffs.shape == (3, 100)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("leduk", "did you mean 'leduc'"),
        ("missing/leduc.yaml", "no such file"),
        (".", "folder"),
        ("notes.txt", "cannot tell the file's format"),
    ],
)
def test_what_is_no_game_is_refused(tmp_path, monkeypatch, source, message):
    monkeypatch.chdir(tmp_path)
    saved(tmp_path, "notes.txt", "hello")
    with pytest.raises(InputError, match=message):
        load_game(source)


def test_set_on_a_file_without_keys_is_refused_rather_than_ignored():
    with pytest.raises(InputError, match="YAML games only"):
        load_game("inspection", ["stack=4"])


@pytest.mark.parametrize(
    "overrides",
    [
        "bets=[50%, 120]",
        ["bets=[50%, 120]"],
        {"bets": ("50%", 120)},
        {"bets": ["50%", np.int64(120)]},
        {"bets": np.array(["50%", "120"])},
        [("bets", ("50%", 120.0))],
    ],
)
def test_overrides_take_the_forms_that_python_has(overrides):
    assert (
        load_game("river-spot", overrides).rules == load_game("river-spot", ["bets=50%, 120"]).rules
    )


@pytest.mark.parametrize("name", ["\N{GRINNING FACE} \\ud83d", "a\x7f\x85\u2028b", "a/\tb"])
@pytest.mark.parametrize(
    "style", [{}, {"indent": "\t"}, {"ensure_ascii": False}, {"separators": (",", "\n:")}]
)
def test_any_json_is_read(name, style, tmp_path):
    text = json.dumps({"kind": "matrix", "name": name, "payoffs": [[1]]}, **style)
    assert loaded(tmp_path, "game.json", f"\t{text}").name == name


@pytest.mark.parametrize("name", ["pennies.game", "pennies.txt"])
def test_a_liteefg_file_is_named(name, tmp_path):
    text = "# a game\nnode / player 1 actions h t\nnode /P1:h leaf payoffs 1=3 2=-3\n"
    with pytest.raises(InputError, match="a LiteEFG game"):
        loaded(tmp_path, name, text)
