"""Rows and columns that sum up a matrix, and are no actions."""

import re
from collections.abc import Sequence

import numpy as np

from efgsolve.core import remarks
from efgsolve.core.arrays import Array
from efgsolve.errors import InputError, excerpt
from efgsolve.formats.matrix.found import Found

TOLERANCE = 0.01  # of the payoff range: summaries are rounded

_FIGURES = r"average|avg|mean|median|min(?:imum|ima)?|max(?:imum|ima)?|best|worst|all|value|score"
_SURE = re.compile(
    rf"""(?:grand\ |row\ ?|col(?:umn)?\ ?)?(?:totals?|sums?)
    | overall.* | maxi?min | mini?max
    | (?:row|col|column|weighted)\ ?(?:{_FIGURES}) | (?:{_FIGURES})\ (?:payoff|win.*|score|case)
    | (?:avg\ )?win\ ?(?:rate|%) | elo | rank(?:ing)? | rating
    | std(?:\ ?dev)? | security\ level""",
    re.VERBOSE,
)
_POSSIBLE = re.compile(
    rf"{_FIGURES}|ev|expected.*|(?:meta )?share|freq(?:uency)?|weights?|prob(?:ability)?"
    r"|mittelwert|durchschnitt|summe|gesamt|moyenne|somme|promedio|media|suma"
)


def is_summary(label: str) -> bool:
    """By its name alone. An action may well be called `Mean` or `Max`."""
    return bool(_SURE.fullmatch(_plain(label)))


def say_left_out(line: str, label: str, source: object) -> None:
    cause = f"the {line} {excerpt(label)} is left out as a summary; if it is an action, rename it"
    remarks.warn(InputError(cause, str(source)))
    remarks.note(f"left out: the {line} {excerpt(label)}")


def without_summaries(found: Found, source: object) -> Found:
    payoffs, rows, columns, total = found
    payoffs, columns = _trimmed(payoffs, columns, "column", source)
    transposed, rows = _trimmed(payoffs.T, rows, "row", source)
    for line, own, other in ("column", columns, rows), ("row", rows, columns):
        if len(other) > 1 and set(own[:-1]) == set(other) and own[-1] not in other:
            cause = f"the {line} {excerpt(own[-1])} is read as an action, which the opponent lacks"
            remarks.warn(InputError(f"{cause}; delete it if it is none", str(source)))
    return Found(np.ascontiguousarray(transposed.T), rows, columns, total)


def _trimmed(
    payoffs: Array, labels: Sequence[str], line: str, source: object
) -> tuple[Array, Sequence[str]]:
    """Without the columns that are summaries, by their names and their figures."""
    named = [k for k, label in enumerate(labels) if _POSSIBLE.fullmatch(_plain(label))]
    dropped = [k for k, label in enumerate(labels) if is_summary(label)]
    plain = np.delete(payoffs, named + dropped, axis=1) if named or dropped else payoffs
    if not plain.size:
        return payoffs, labels
    for k in named:
        if _sums_up(payoffs[:, k], plain, (np.mean, np.sum, np.min, np.max, np.median)):
            dropped.append(k)
        elif k == len(labels) - 1:
            cause = f"the {line} {excerpt(labels[k])} is read as an action; delete it if it is none"
            remarks.warn(InputError(cause, str(source)))
    for k in dropped:
        say_left_out(line, labels[k], source)
    if dropped:
        return np.delete(payoffs, dropped, axis=1), np.delete(labels, dropped).tolist()
    if (
        not named
        and payoffs.shape[1] > 2
        and len(payoffs) > 2 - bool(labels)
        and _sums_up(plain[:, -1], plain[:, :-1])
    ):
        cause = f"the last {line} is read as an action, but is the mean or the sum of the others"
        remarks.warn(InputError(cause, str(source)))
    return payoffs, labels


def _sums_up(column: Array, others: Array, summaries: Sequence[object] = (np.mean, np.sum)) -> bool:
    slack = TOLERANCE * np.ptp(others)
    figures = (summary(others, axis=1) for summary in summaries)  # type: ignore[operator]
    return bool(slack) and any(np.abs(column - own).max() <= slack for own in figures)


def _plain(label: str) -> str:
    return " ".join(re.findall(r"[a-z%]+|\d+", label.lower()))
