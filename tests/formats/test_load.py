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
