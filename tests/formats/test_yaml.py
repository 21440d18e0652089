import pytest

from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from efgsolve.formats.text.yaml_file import Document
from tests.formats.samples import loaded, saved

MATRIX = "kind: matrix\npayoffs:\n  - [1, 2]\n  - [3, 4]\n"
ALIAS_BOMB = "a0: &a0 [x, x]\n" + "".join(
    f"a{n}: &a{n} [*a{n - 1}, *a{n - 1}]\n" for n in range(1, 40)
)
ALIAS_CHAIN = "a0: &a0 []\n" + "".join(f"a{n}: &a{n} [*a{n - 1}]\n" for n in range(1, 2000))
REFUSED = [
    ("", "the file is empty"),
    ("- 1\n- 2", "found no keys"),
    ("payoffs: [[1]]", "the key 'kind' must be one of poker"),
    ("kind: matirx", "line 1 .kind.: unknown kind 'matirx'; did you mean 'matrix'"),
    (MATRIX + "Payoffs: [[1]]", "line 5: duplicate key 'payoffs', first given at line 2"),
    (MATRIX.replace("payoffs", "payofs"), "line 2 .*unknown key 'payofs'; did you mean 'payoffs'"),
    ("kind: matrix\nrandom:\n  rows: 2\n  colums: 2", "line 4 .*did you mean 'columns'"),
    ("kind: matrix\nrandom: {rows: 2}", "line 2 .random.: the key 'columns' is missing"),
    ("kind: matrix\nrandom: {rows: 2.5, columns: 1}", "random.rows.: expected a valid integer"),
    (MATRIX.replace("4", "four"), r"line 4 \(payoffs.2.2\): expected a number, found 'four'"),
    (MATRIX.replace("4", ".nan"), "line 4 .*'.nan'"),
    (MATRIX.replace("4]", "4"), "invalid YAML.* from line 4"),
    (MATRIX.replace("  -", "\t-"), "line 3: .*not tabs"),
    (MATRIX + "---\n" + MATRIX, "line 6: a second YAML document"),
    (MATRIX + "name: \x1b[0m", "line 5: YAML does not allow the character"),
    (MATRIX + "name: !!python/name:os.getcwd", "line 5: the YAML tag"),
    ("a: &a [*a]", "no finished anchor"),
    ("[1, 2]: 3", "a key must be a word"),
    (ALIAS_BOMB, "aliases expand to more than the limit"),
    (ALIAS_CHAIN, "nested deeper than the limit"),
    ("a: " + "[" * 500, "nested deeper than the limit"),
]


@pytest.mark.parametrize(("text", "message"), REFUSED, ids=[message for _, message in REFUSED])
def test_a_refusal_names_the_cause_and_the_place(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"bad\.yaml: .*{message}"):
        loaded(tmp_path, "bad.yaml", text)


def test_scalars_stay_as_they_were_typed(tmp_path):
    document = Document(saved(tmp_path, "a.yaml", "A: [22, 010, no, 1:30, 1e3, '~', ~]"))
    assert document.data == {"a": ["22", "010", "no", "1:30", "1e3", "~", None]}


def test_merged_keys_yield_to_the_mappings_own(tmp_path):
    document = Document(saved(tmp_path, "a.yaml", "a: &a {x: 1, y: 2}\nb: {y: 3, <<: *a}"))
    assert document.data["b"] == {"x": "1", "y": "3"}


def test_set_changes_one_entry_and_not_its_alias(tmp_path):
    path = saved(tmp_path, "a.yaml", "rounds: [&r {bet: 2}, *r]\nstack: 9\nmode: none")
    document = Document(path, ["Rounds.2.bet=8", "stack=", "mode.sizes=[1, 2]"])
    assert document.data == {"rounds": [{"bet": "2"}, {"bet": "8"}], "mode": {"sizes": ["1", "2"]}}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("payoffs", "write KEY=VALUE"),
        ("payoffs.3.1=0", "'3' is not a position in this list, 1 to 2"),
        ("payoffs.1.1=x", "--set 'payoffs.1.1=x' .*expected a number"),
        ("payofs=1", "--set 'payofs=1' .*did you mean 'payoffs'"),
        ("payofs=", "no key 'payofs' to remove; did you mean 'payoffs'"),
    ],
)
def test_a_bad_setting_is_blamed_rather_than_the_file(tmp_path, setting, message):
    with pytest.raises(InputError, match=message):
        load_game(saved(tmp_path, "a.yaml", MATRIX), [setting])
