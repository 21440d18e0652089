import numpy as np
import pytest
import scipy.sparse

import efgsolve
from efgsolve.errors import InputError
from efgsolve.formats.load import load_game
from tests.formats.samples import exact_value, loaded, saved

PAYOFFS = [[1.5, -2, 1000], [0, 0.25, -3]]
PLAIN = "1.5,-2,1000\n0,0.25,-3\n"
LABELLED = ",a,b,c\nup,1.5,-2,1000\ndown,0,0.25,-3\n"
SAME_MATRIX = {
    "plain": PLAIN,
    "labels": LABELLED,
    "a corner": "P1 \\ P2" + LABELLED,
    "no corner, as R writes": LABELLED[1:],
    "numbered, with no corner": '"a" "b" "c"\n"1" 1.5 -2 1000\n"2" 0 0.25 -3\n',
    "numbered, as pandas writes": ",0,1,2\n0,1.5,-2,1000\n1,0,0.25,-3\n",
    "numbers for column labels": LABELLED.replace("a,b,c", "10,20,fold"),
    "numbers for row labels": LABELLED.replace("up", "10").replace("down", "20"),
    "column labels only": "a,b,c\n" + PLAIN,
    "row labels only": LABELLED.partition("\n")[2],
    "labels last": "a,b,c,row\n1.5,-2,1000,up\n0,0.25,-3,down\n",
    "in a code fence": f"```csv\n{PLAIN}```\n",
    "a title and empty rows": "Payoffs, in euros\n\n" + PLAIN.replace("\n", "\n,,\n\n"),
    "a padded title": "Payoffs,,,\nVersion,2,,\n" + LABELLED,
    "comments": "# by a script\n" + PLAIN + "# end\n",
    "away from the corner": "\n" + "".join(f",,{line},\n" for line in LABELLED.split()),
    "semicolons": LABELLED.replace(",", ";"),
    "decimal commas": "Payoffs\n1,5;-2;1.000\n0;0,25;-3\n",
    "quoted decimal commas": '"1,5",-2,1000\n0,"0,25",-3\n',
    "thousands commas": PLAIN.replace("1000", '"1,000"'),
    "thousands spaces": "1,5;-2;1\u00a0000\n0;0,25;-3\n",
    "a separator line": "sep=|\n" + PLAIN.replace(",", "|"),
    "tabs": PLAIN.replace(",", "\t"),
    "spaces, as numpy writes": " 1.5e+00  -2.0e+00 1.0e+03\n0 2.5e-01   -3\n",
    "spaces after commas": PLAIN.replace(",", ", "),
    "spaces around commas": PLAIN.replace(",", " , "),
    "other numerals": "3/2,(2),$1000\n0,25%,\u22123\n",
}
REFUSED = [
    ("", "empty"),
    ("a,b\nc,d", "no cell holds a number"),
    ("1,2,3\n4,5\n6,7,8", "line 2: expected 3 payoffs.* found 2"),
    ("1,2\n3,4,5\n6,7,8", "line 1: "),
    ("up,1\ndown,3,4\nout,5,6", "line 1: "),
    ("1,2,3\n4,,6", "line 2, column 2: .*empty cell"),
    ("a,b,c\n5,,3\n4,,6", "line 2, column 2: .*empty cell"),
    ("1,2\n3,x", "line 2, column 2: expected a number, found 'x'"),
    ("NaN,NaN\n3,4", "line 1, column 1: 'NaN' is not a finite number"),
    ("#N/A,2\n3,4", "line 1, column 1: .*#N/A"),
    (",7\n3,4\n5,6", "top left cell is empty, which is ambiguous"),
    ("1.234;5\n6;7", "line 1, column 1: '1.234' is ambiguous.* 1.2340 or 1234"),
    ('"1,234",5\n6,7', "'1,234' is ambiguous"),
    ("1,2\nsecond table,\n3,4", "line 2: "),
]


@pytest.mark.parametrize("form", SAME_MATRIX)
def test_every_way_of_saving_a_table_gives_the_matrix(tmp_path, form):
    assert loaded(tmp_path, "game.csv", SAME_MATRIX[form]).payoffs.tolist() == PAYOFFS


@pytest.mark.parametrize(("text", "message"), REFUSED)
def test_a_damaged_or_ambiguous_table_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"bad\.csv: .*{message}"):
        loaded(tmp_path, "bad.csv", text)


def test_a_first_row_that_may_be_numbering_gets_a_warning(tmp_path, caplog):
    assert loaded(tmp_path, "game.csv", "0,1,2\n" + PLAIN).payoffs.shape == (3, 3)
    assert "the first row counts up" in caplog.text


def test_labels_reach_the_strategy_table(tmp_path):
    game = loaded(tmp_path, "game.csv", LABELLED)
    assert [row[4] for row in game.table(game.uniform()).rows] == ["up", "down", "a", "b", "c"]


def test_inline_binary_and_sparse_payoffs_solve_alike(tmp_path):
    payoffs = np.array([[3, -1, 0], [0, 1, 4]])
    np.save(tmp_path / "dense.npy", np.asfortranarray(payoffs).astype(">i2"))
    np.savez(tmp_path / "one.npz", payoffs)
    scipy.sparse.save_npz(tmp_path / "sparse.npz", scipy.sparse.coo_matrix(payoffs))
    files = [f"file: {name}" for name in ["dense.npy", "one.npz", "sparse.npz"]]
    for source in [f"payoffs: {payoffs.tolist()}", *files]:
        game = loaded(tmp_path, "game.yaml", f"kind: matrix\n{source}")
        assert exact_value(game) == pytest.approx(0.6)
        assert efgsolve.solve(game, "cfr+", gap=1e-4).value == pytest.approx(0.6, abs=1e-4)


def test_a_random_matrix_follows_its_seed_and_distribution():
    first, again, other = (load_game("random-matrix", {"random.seed": s}) for s in (1, 1, 2))
    normal = load_game("random-matrix", {"random.distribution": "Normal"})
    assert np.array_equal(first.payoffs, again.payoffs)
    assert not np.array_equal(first.payoffs, other.payoffs)
    assert (first.payoffs.min(), first.payoffs.max()) == pytest.approx((-1, 1), abs=0.01)
    assert normal.payoffs.std() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("array", "message"),
    [
        (np.array([[1, 2], [np.inf, 4]]), "row 2, column 1: the payoff inf is not a finite"),
        (np.zeros(3), "2 dimensions, not 1"),
        (np.zeros((0, 3)), "empty"),
        (np.ones((2, 2), complex), "real numbers"),
        (np.array([[{}]]), "cannot read a numeric matrix"),
    ],
)
def test_an_array_that_is_no_payoff_matrix_is_refused(tmp_path, array, message):
    np.save(tmp_path / "bad.npy", array)
    with pytest.raises(InputError, match=message):
        load_game(tmp_path / "bad.npy")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("", "give one of payoffs, file or random; found none"),
        ("payoffs: [[1]]\nfile: a.csv", "line 3 .*found payoffs and file"),
        ("payoffs:\n- [1, 2]\n- [3]", "line 4 .*expected 2 payoffs"),
        ("payoffs: [[1]]\nrow_labels: [a, b]", "expected 1 labels, found 2"),
        ("file: gone.csv", "gone.csv: cannot read the file"),
        ("random: {rows: 1000000, columns: 1000000}", "line 2 .*more than the limit"),
    ],
)
def test_bad_matrix_keys_are_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        load_game(saved(tmp_path, "bad.yaml", f"kind: matrix\n{keys}"))
