"""Reader of Gambit's strategic-form format, .nfg, with either body."""

from array import array
from pathlib import Path

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.explicit.matrix_game import MatrixGame, check_shape
from efgsolve.explicit.payoffs import check_payoffs, constant_sum
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.formats.trees.gambit import Scanner


def read_nfg(path: Path) -> MatrixGame:
    return parse_nfg(read_text(path), path)


def parse_nfg(text: str, path: Path) -> MatrixGame:
    with errors_in(path):
        return _game(path.stem, Scanner(text))


def _game(name: str, scanner: Scanner) -> MatrixGame:
    scanner.header("NFG", "1")
    (rows, row_labels), (columns, column_labels) = _strategies(scanner)
    check_shape((rows, columns), rows * columns)
    scanner.string()  # the comment
    body = _outcome_body if scanner.peek() == "{" else _payoff_body
    payoffs, starts = body(scanner, rows * columns)

    def locate(profile: int) -> str:
        column, row = divmod(profile, rows)  # Player 1's strategy varies fastest
        return f"{scanner.line(starts[profile])} (outcome of strategies {row + 1}, {column + 1})"

    check_payoffs(payoffs, lambda index: locate(index // 2))
    total = constant_sum(payoffs.sum(axis=1), np.abs(payoffs).sum(axis=1), locate)
    matrix = np.ascontiguousarray(payoffs[:, 0].reshape(columns, rows).T)
    return MatrixGame(name, matrix, row_labels, column_labels, total)


def _strategies(scanner: Scanner) -> list[tuple[int, list[str]]]:
    """Each player's count of strategies, and their names if the file has them."""
    start, players = scanner.position, []
    for _ in scanner.braced("the players' strategies"):
        if scanner.peek() == "{":
            labels = scanner.labels("a strategy's name")
            players.append((len(labels), labels))
        else:
            players.append((scanner.whole_number("a count of strategies"), []))
    if len(players) != 2:
        raise scanner.error(f"expected strategies for 2 players, found {len(players)}", start)
    return players


def _payoff_body(scanner: Scanner, profiles: int) -> tuple[Array, Array]:
    """Payoffs `[profile, player]`, and where each profile stands in the text."""
    payoffs, starts = array("d"), array("q")
    while scanner.peek():
        starts.append(scanner.position)
        payoffs.append(scanner.number("a payoff"))
    _check_count(scanner, len(payoffs), 2 * profiles, "payoffs, two")
    return np.asarray(payoffs).reshape(-1, 2), np.asarray(starts)[::2]


def _outcome_body(scanner: Scanner, profiles: int) -> tuple[Array, Array]:
    outcomes = array("d", (0.0, 0.0))  # outcome 0 is null
    for number, _ in enumerate(scanner.braced("outcomes"), 1):
        start, listed = scanner.position, []
        for step, _ in enumerate(scanner.braced("an outcome")):
            if step > 0 or scanner.string() is None:  # the name comes first, if at all
                listed.append(scanner.number("a payoff"))
        outcomes.extend(scanner.pair(listed, number, start))
    chosen, starts = array("q"), array("q")
    while scanner.peek():
        starts.append(scanner.position)
        chosen.append(scanner.whole_number("an outcome's number"))
        if 2 * chosen[-1] >= len(outcomes):
            cause = f"there is no outcome {chosen[-1]}: the file lists {len(outcomes) // 2 - 1}"
            raise scanner.error(cause, starts[-1])
    _check_count(scanner, len(chosen), profiles, "outcome numbers, one")
    return np.asarray(outcomes).reshape(-1, 2)[chosen], np.asarray(starts)


def _check_count(scanner: Scanner, found: int, needed: int, what: str) -> None:
    if found != needed:
        cause = f"expected {needed:,} {what} for each pair of strategies, found {found:,}"
        hint = "; is the file truncated?" if found < needed else ""
        raise scanner.error(cause + hint, len(scanner.text.rstrip()))
