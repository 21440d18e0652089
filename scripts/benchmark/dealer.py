"""A dealer for the ACPC's protocol on loopback, with an opponent who acts at random.

It shares no rules with the solver, and refuses any action that the protocol does not allow.
"""

import random
import re
import socket
import threading
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from efgsolve.poker.cards.deck import parse_cards
from efgsolve.poker.cards.ranking import strengths


@dataclass
class Dealer:
    """By position. The defaults are limit hold'em with reversed blinds."""

    ranks: str = "23456789TJQKA"
    suits: str = "shdc"
    hole_cards: int = 2
    blinds: tuple = (2, 1)
    boards: tuple = (0, 3, 1, 1)
    openers: tuple = (1, 0, 0, 0)
    bets: tuple | None = (2, 2, 4, 4)  # or no-limit
    caps: tuple = (3, 4, 4, 4)
    stack: float = float("inf")
    chances: tuple = (0, 1, 1)  # of the opponent's fold, call and raise, where all are legal
    won: list = field(default_factory=list)  # by the client, in each hand

    @contextmanager
    def dealing(self, hands, seed=0):
        """Gives the address. A fault of the client's is raised at the end."""
        faults = []

        def serve():
            try:
                connection, _ = server.accept()
                connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                with connection, connection.makefile("rw", newline="") as client:
                    assert client.readline() == "VERSION:2.0.0\r\n"
                    client.write("# a comment\r\n")
                    self._random = random.Random(seed)
                    self.won += [self._hand(client, number) for number in range(hands)]
            except Exception as fault:
                faults.append(fault)

        with socket.create_server(("127.0.0.1", 0)) as server:
            (thread := threading.Thread(target=serve, daemon=True)).start()
            yield f"127.0.0.1:{server.getsockname()[1]}"
            thread.join(5)
        assert not faults, faults

    def _hand(self, client, number):
        deck = [rank + suit for rank in self.ranks for suit in self.suits]
        self._random.shuffle(deck)
        hands = ["".join(deck.pop() for _ in range(self.hole_cards)) for _ in range(2)]
        boards = ["".join(deck.pop() for _ in range(count)) for count in self.boards]
        seat, spent, betting = number % 2, list(self.blinds), ""

        def tell(is_shown=False):
            seen = "|".join(own * (is_shown or k == seat) for k, own in enumerate(hands))
            dealt = "/".join(boards[: betting.count("/") + 1])
            state = f"MATCHSTATE:{seat}:{number}:{betting}:{seen}{dealt}"
            client.write(f"{state}\r\n")
            client.flush()
            return state

        for round_, actor in enumerate(self.openers):
            betting += "/" * bool(round_)
            acted, raises, least = 0, 0, max(self.blinds)
            while (acted < 2 and max(spent) < self.stack) or spent[0] != spent[1]:
                state, most = tell(), max(spent)
                can_raise = most < self.stack and (not self.bets or raises < self.caps[round_])
                totals = (
                    range(min(most + least, self.stack), self.stack + 1)
                    if not self.bets
                    else [most + self.bets[round_]]
                )
                legal = spent[actor] < most, totals if can_raise else ()
                action = (
                    self._read(client, state, *legal)
                    if actor == seat
                    else self._choose(most, *legal)
                )
                betting += action
                if action == "f":
                    tell()
                    return spent[actor] * (-1 if actor == seat else 1)
                spent[actor] = most if action == "c" else int(action[1:] or totals[0])
                raises, least = raises + (action != "c"), max(least, spent[actor] - most)
                acted, actor = acted + 1, 1 - actor
        tell(is_shown=True)
        held = [parse_cards(hands[own]) for own in (seat, 1 - seat)]
        own, other = strengths("standard", parse_cards("".join(boards)), np.array(held)).tolist()
        return spent[0] * ((own > other) - (own < other))

    def _read(self, client, state, can_fold, totals):
        line = client.readline()
        found = re.fullmatch(rf"{re.escape(state)}:([fc]|r\d*)\r\n", line)
        assert found, f"{line!r} does not answer {state}"
        if (action := found[1])[0] == "r":
            assert totals and (action == "r" if self.bets else int(action[1:]) in totals), line
        assert action != "f" or can_fold, line
        return action

    def _choose(self, most, can_fold, totals):
        """A bet is mostly up to a pot and a half, and otherwise of any legal size."""
        fold, call, raise_ = self.chances
        [action] = self._random.choices(
            "fcr", [fold * can_fold, call + raise_ * (not totals), raise_ * bool(totals)]
        )
        if action != "r" or self.bets:
            return action
        return (
            f"r{self._random.choice(totals[: 3 * most if self._random.random() < 0.9 else None])}"
        )
