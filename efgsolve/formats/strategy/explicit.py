"""A strategy of a tree or matrix game from the rows of its table."""

import functools
from collections.abc import Iterable, Sequence

import numpy as np

from efgsolve.core.arrays import Array
from efgsolve.core.game import Strategy
from efgsolve.core.grouping import grouped
from efgsolve.errors import InputError
from efgsolve.explicit.game import ExplicitGame
from efgsolve.explicit.infosets import Infosets
from efgsolve.explicit.probabilities import Normaliser

# Where a row stands; its player, infoset and action as written; its probability.
InfosetRow = tuple[str, str, str, str, float]


class Label(str):
    """A cell from a column of labels, which is no number even if it looks like one."""


def strategy_from_rows(game: ExplicitGame, entries: Iterable[InfosetRow]) -> Strategy:
    """Infosets and actions go by number or, failing that, by label.

    An action without a row is never played. An infoset may lack rows only if its player's own
    choices never lead to it.
    """
    players = {str(player): _Rows(player, game.infosets[player - 1]) for player in (1, 2)}
    for place, player, infoset, action, probability in entries:
        try:  # a context manager would cost more than the row
            if player not in players:
                raise InputError(f"there is no player {player[:40]!r}: the players are 1 and 2")
            players[player].add(place, infoset, action, probability)
        except InputError as error:
            raise InputError(error.cause, None, place) from None
    normalise = Normaliser()
    arrays = {f"player{player}": rows.array(normalise) for player, rows in players.items()}
    normalise.warn()
    return Strategy(game, arrays)


class _Rows:
    def __init__(self, player: int, infosets: Infosets) -> None:
        self.player = player
        self.infosets = infosets
        self.spans = [span for _, _, span in infosets.spans()]
        self.names = _Names(infosets.numbers.tolist(), infosets.labels)
        self.action_names = functools.cache(self._action_names)
        self.given: dict[int, float] = {}  # by sequence
        self.places: dict[int, str] = {}  # of each infoset's first row

    def add(self, place: str, infoset: str, action: str, probability: float) -> None:
        index = self.names.find(infoset, f"Player {self.player}", "infoset")
        offset = self.action_names(index).find(action, self._name(index), "action")
        earlier = self.given.setdefault(1 + self.spans[index].start + offset, probability)
        if earlier != probability:
            raise InputError(f"an earlier row gives this action the probability {earlier:g}")
        self.places.setdefault(index, place)

    def array(self, normalise: Normaliser) -> Array:
        array = np.ones(self.infosets.sequence_count)
        played = np.ones(array.size, bool)
        for index, (parent, span) in enumerate(zip(self.infosets.parents, self.spans, strict=True)):
            sequences = range(span.start + 1, span.stop + 1)
            if index in self.places:
                listed = [self.given.get(sequence, 0.0) for sequence in sequences]
                array[sequences] = normalise(listed, functools.partial(self._place, index))
            elif played[parent] and len(sequences) > 1:
                raise InputError(f"there are no rows for {self._name(index)}")
            else:
                array[sequences] = 1 / len(sequences)
            played[sequences] = played[parent] & (array[sequences] > 0)
        return array

    def _action_names(self, index: int) -> "_Names":
        labels = self.infosets.action_labels[self.spans[index]]
        return _Names(range(1, len(labels) + 1), labels)

    def _name(self, index: int) -> str:
        return f"infoset {self.infosets.numbers[index]} of Player {self.player}"

    def _place(self, index: int) -> str:
        return f"{self.places[index]} ({self._name(index)})"


class _Names:
    """Finds the index of an infoset or an action."""

    def __init__(self, numbers: Sequence[int], labels: Sequence[str]) -> None:
        self.numbers = {str(number): index for index, number in enumerate(numbers)}
        self.labels = labels

    def find(self, cell: str, owner: str, noun: str) -> int:
        index = self.numbers.get(cell)
        if index is not None and not isinstance(cell, Label):
            return index
        indices = self._by_label.get(cell.casefold(), [])
        if len(indices) > 1:
            raise InputError(f"{owner} has several {noun}s named {cell[:40]!r}; give its number")
        if not indices:
            raise InputError(f"{owner} has no {noun} {cell[:40]!r}")
        return indices[0]

    @functools.cached_property
    def _by_label(self) -> dict[str, list[int]]:
        return grouped(range(len(self.labels)), (own.strip().casefold() for own in self.labels))
