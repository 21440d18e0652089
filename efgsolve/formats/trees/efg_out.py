"""Writer of Gambit's .efg format, in the form that Gambit and OpenSpiel both read."""

import functools
import itertools
import re
import unicodedata
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TextIO

from efgsolve.explicit.nodes import Chance, Decision, Node, Terminal

LARGEST_DENOMINATOR = 10**7
DECIMALS = 24
STAND_INS = str.maketrans('\\"', "/'")


def write_efg(file: TextIO, title: str, nodes: Iterable[Node]) -> None:
    """Write nodes that come in pre-order. Each is described in full, as OpenSpiel needs."""
    file.write(f'EFG 2 R {_quoted(title)} {{ "Player 1" "Player 2" }}\n""\n\n')
    infosets = _InfosetNames(), _InfosetNames()
    outcomes: dict[Terminal, int] = {}
    chance_numbers = itertools.count(1)
    for node in nodes:
        if isinstance(node, Terminal):
            number = outcomes.setdefault(node, len(outcomes) + 1)
            payoffs = f"{_decimal(node.payoff)}, {_remainder(node.total, node.payoff)}"
            file.write(f't "" {number} "" {{ {payoffs} }}\n')
        elif isinstance(node, Decision):
            infoset = infosets[node.player].of(node)
            actions = " ".join(_action_names(tuple(node.actions)))
            file.write(f'p "" {node.player + 1} {infoset} {{ {actions} }} 0\n')
        else:
            file.write(f'c "" {next(chance_numbers)} "" {{ {_chance_actions(node)} }} 0\n')


def _quoted(label: str) -> str:
    """Gambit takes only printable ASCII, with single spaces between words.

    It misreads a backslash, and OpenSpiel an escaped quote, so `/` and `'` stand in for those.
    """
    if not label.isascii():
        label = "".join(map(_in_ascii, unicodedata.normalize("NFKD", label)))
    return '"' + " ".join(re.findall("[!-~]+", label.translate(STAND_INS))) + '"'


def _in_ascii(character: str) -> str:
    """Accents are dropped, and other characters are given by their number."""
    if character.isascii() or character.isspace():
        return character
    return "" if "\u0300" <= character <= "\u036f" else f"<U+{ord(character):04X}>"


class _InfosetNames:
    """One player's. Gambit wants no two labels alike, unless they are empty."""

    def __init__(self) -> None:
        self._names: dict[Hashable, str] = {}
        self._labels: set[str] = set()

    def of(self, node: Decision) -> str:
        """The number and the label."""
        if node.infoset not in self._names:
            number = len(self._names) + 1 if node.number is None else node.number
            label = _quoted(node.label)
            while label in self._labels and label != '""':
                label = f'{label[:-1]} ({number})"'
            self._labels.add(label)
            self._names[node.infoset] = f"{number} {label}"
        return self._names[node.infoset]


@functools.lru_cache(maxsize=1024)
def _action_names(labels: Sequence[str]) -> list[str]:
    """OpenSpiel tells actions apart by name, so missing or repeated names are numbered."""
    names = [_quoted(label) for label in labels]
    if '""' not in names and len(set(names)) == len(names):
        return names
    return [_quoted(f"{label} {number}") for number, label in enumerate(labels, 1)]


def _chance_actions(node: Chance) -> str:
    names = _action_names(tuple(node.labels))
    probabilities = _exact_probabilities(tuple(map(float, node.probabilities)))
    return " ".join(map(" ".join, zip(names, probabilities, strict=True)))


@functools.lru_cache(maxsize=1024)
def _exact_probabilities(probabilities: Sequence[float]) -> list[str]:
    """Gambit reads numbers as rationals, and wants them to add up to exactly 1."""
    fractions = [Fraction(p).limit_denominator(LARGEST_DENOMINATOR) for p in probabilities]
    pairs = zip(fractions, probabilities, strict=True)
    if all(abs(fraction - p) <= 1e-15 * p for fraction, p in pairs) and sum(fractions) == 1:
        return list(map(str, fractions))
    decimals = [round(Decimal(repr(p)), DECIMALS) for p in probabilities]
    decimals[decimals.index(max(decimals))] += 1 - sum(decimals)
    return [_plain(decimal) for decimal in decimals]


def _decimal(number: float) -> str:
    return _plain(Decimal(repr(float(number))))


def _remainder(total: float, payoff: float) -> str:
    """In decimal arithmetic, so that the file is exactly constant-sum."""
    return _plain(Decimal(_decimal(total)) - Decimal(_decimal(payoff)))


def _plain(number: Decimal) -> str:
    return f"{(number + 0).normalize():f}"
