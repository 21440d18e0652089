import pytest

import efgsolve
from efgsolve.runs.storage.identity import difference, fingerprint


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"stack": 400}, "stack was 820.0 and is now 400.0"),
        ({"pot": 101}, "pot was 360.0 and is now 101.0"),
        ({"board": "7hQs4h9c"}, "board was Qs7h4h9c and is now 7hQs4h9c"),
    ],
)
def test_a_changed_spot_is_described_in_the_keys_of_its_file(change, words):
    games = (efgsolve.load_game("turn-spot", overrides) for overrides in ({}, change))
    assert difference(*map(fingerprint, games)) == words
