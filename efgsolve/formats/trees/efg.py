"""Reader of Gambit's extensive-form format, .efg."""

import sys
from array import array
from pathlib import Path

from efgsolve.errors import InputError
from efgsolve.explicit.nodes import Chance, Decision
from efgsolve.explicit.probabilities import Normaliser
from efgsolve.explicit.tree_builder import Payoffs, TreeBuilder
from efgsolve.explicit.tree_game import TreeGame
from efgsolve.formats.text.reading import errors_in, read_text
from efgsolve.formats.trees.gambit import Scanner


def read_efg(path: Path) -> TreeGame:
    return parse_efg(read_text(path), path)


def parse_efg(text: str, path: Path) -> TreeGame:
    with errors_in(path):
        reader = _Reader(text)
        game = reader.game(path.stem)
    reader.normalise.warn(path)
    return game


class _Reader:
    def __init__(self, text: str) -> None:
        self.scanner = Scanner(text)
        self.builder = TreeBuilder(self._locate)
        self.starts, self.outcome_numbers = array("q"), array("q")  # of each node
        self.decisions: tuple[dict[int, Decision], ...] = ({}, {})
        self.chances: dict[int, Chance] = {}
        self.outcomes: dict[int, Payoffs | None] = {0: None}
        self.normalise = Normaliser()

    def game(self, name: str) -> TreeGame:
        self.scanner.header("EFG", "2")
        self.scanner.string()  # the comment
        while self.builder.awaited:
            self._node()
        self.scanner.end("the tree's last node")
        return self.builder.finish(name)

    def _node(self) -> None:
        scanner, expected = self.scanner, "a node (c, p or t)"
        self.starts.append(scanner.position)
        kind = scanner.word(expected).lower()
        if kind not in ("c", "p", "t"):
            scanner.position = self.starts[-1]
            scanner.fail(expected)
        scanner.string()  # the node's name
        if kind == "t":
            self.builder.terminal(self._outcome())
        elif kind == "p":
            self.builder.decision(self._decision(), self._outcome())
        else:
            self.builder.chance(self._chance(), self._outcome())

    def _decision(self) -> Decision:
        scanner = self.scanner
        player = scanner.whole_number("a player's number")
        if player not in (1, 2):
            raise self._error(f"there is no player {player}: the players are 1 and 2")
        number = scanner.whole_number("an infoset's number")
        label = scanner.string() or ""
        known = self.decisions[player - 1].get(number)
        if scanner.peek() != "{":
            return known or scanner.fail(f"the actions of infoset {number}, which is new")
        actions = scanner.labels("an action's name")
        if known and actions == known.actions:
            return known
        if not actions:
            raise self._error(f"infoset {number} of Player {player} has no actions")
        if known and sorted(actions) == sorted(known.actions):
            raise self._error(
                f"infoset {number} of Player {player} lists its actions in another order than "
                "before; actions are matched by position, so keep one order"
            )
        decision = Decision(player - 1, number, label, list(map(sys.intern, actions)), number)
        self.decisions[player - 1].setdefault(number, decision)
        return decision

    def _chance(self) -> Chance:
        scanner = self.scanner
        number = scanner.whole_number("a chance infoset's number")
        scanner.string()  # its label
        if scanner.peek() != "{":
            known = self.chances.get(number)
            return known or scanner.fail(f"the actions of chance infoset {number}, which is new")
        labels, probabilities = [], []
        for _ in scanner.braced("chance's actions"):
            labels.append(sys.intern(scanner.label("an action's name")))
            probabilities.append(scanner.number("a probability"))
        chance = Chance(
            labels, self.normalise(probabilities, lambda: scanner.line(self.starts[-1]))
        )
        if self.chances.setdefault(number, chance).probabilities != chance.probabilities:
            raise self._error(
                f"chance infoset {number} had other probabilities before; give it a new number"
            )
        return chance

    def _outcome(self) -> Payoffs | None:
        scanner = self.scanner
        number = scanner.whole_number("an outcome's number")
        self.outcome_numbers.append(number)
        scanner.string()  # its name
        if scanner.peek() != "{":
            if number not in self.outcomes:
                scanner.fail(f"the payoffs of outcome {number}, which is new")
            return self.outcomes[number]
        listed = [scanner.number("a payoff") for _ in scanner.braced("payoffs")]
        payoffs = scanner.pair(listed, number, self.starts[-1])
        known = self.outcomes.setdefault(number, payoffs) or (0.0, 0.0)
        if known != payoffs:
            before = f"had the payoffs {known[0]:.15g}, {known[1]:.15g} before"
            cause = f"outcome {number} {before if number else 'stands for no payoffs'}"
            raise self._error(f"{cause}; give these payoffs a new number")
        return payoffs

    def _error(self, cause: str) -> InputError:
        return self.scanner.error(cause, self.starts[-1])

    def _locate(self, node: int) -> str:
        outcome = self.outcome_numbers[node]
        return self.scanner.line(self.starts[node]) + (f" (outcome {outcome})" if outcome else "")
