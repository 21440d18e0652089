"""Damaged poker files give a game or an InputError, never another exception."""

import random
import re

import pytest

from efgsolve.errors import InputError
from tests.formats.poker_files import (
    ACPC,
    EDITED_SPOT,
    LEDUC,
    NO_LIMIT,
    SOLVER_FILES,
    SPOT,
    endgame_text,
    load_text,
)

WORDS = """
    0 1 2 3 -1 0.5 1e400 1e-400 99999999999999999999 nan ~ [] {} [[1]] true x 2x 0% any
    AA T9s+ AhKh allin none short limit nolimit stack bets raises max_bets oop é ٣ ß
"""
PIECES = [*WORDS.split(), *",:-+=#%[]{}\"' \n\t", ""]


@pytest.fixture(autouse=True)
def small_trees(monkeypatch):
    monkeypatch.setattr("efgsolve.poker.rules.referee.MAX_NODES", 5000)


def damaged(text, generator):
    words = re.split(r"(\W)", text)
    for _ in range(generator.randint(1, 2)):
        position = generator.choice([i for i, word in enumerate(words[:400]) if word.strip()])
        words[position] = generator.choice(generator.choice([PIECES, words]))
    text = "".join(words)
    return text[: generator.randrange(len(text))] if generator.random() < 0.1 else text


def count_loaded(text, load, trials=150):
    generator, loaded = random.Random(0), 0
    for _ in range(trials):
        try:
            load(damaged(text, generator))
        except InputError as error:
            assert error.file and error.cause
        else:
            loaded += 1
    return loaded


@pytest.mark.parametrize(
    ("text", "name"),
    [
        *((text, "a.yaml") for text in (LEDUC, NO_LIMIT, SPOT, EDITED_SPOT)),
        *((text, name) for name, text in {"a.game": ACPC, **SOLVER_FILES}.items()),
    ],
    ids=["limit", "no-limit", "spot", "edited", "acpc", *SOLVER_FILES],
)
def test_game_files(tmp_path, text, name):
    assert count_loaded(text, lambda changed: load_text(tmp_path, changed, name=name)) > 0


def test_endgame_files(tmp_path):
    def load(changed):
        (tmp_path / "end.txt").write_text(changed, encoding="utf-8")
        load_text(tmp_path, "kind: postflop\nendgame: end.txt\nstack: 100\nbets: [allin]")

    assert count_loaded(endgame_text({0: 1, 2651: 1}), load, trials=60) > 0
