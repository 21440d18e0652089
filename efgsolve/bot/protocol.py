"""The messages of the Annual Computer Poker Competition's dealer, in protocol 2.0.0.

A state is `MATCHSTATE:position:hand number:betting:cards`. Position 0 is first after the button.
The betting has `f`, `c` for a check too, and `r` for a bet too, with a `/` after each round. In
no-limit, `r` is followed by all that the player will have put in during the hand.
"""

import re
from typing import NamedTuple

from efgsolve.errors import InputError, excerpt

GREETING = "VERSION:2.0.0"
COMMENT_MARKS = ("#", ";")

_CARDS = "(?:[2-9TJQKA][shdc])*"
_ACTION = r"[fc]|r\d{0,15}"
_STATE = re.compile(
    rf"MATCHSTATE:(?P<position>\d{{1,9}}):(?P<number>\d{{1,20}}):(?P<betting>(?:{_ACTION}|/)*):"
    rf"(?P<hands>{_CARDS}(?:\|{_CARDS})+)(?P<board>(?:/{_CARDS})*)",
    re.ASCII,
)


class MatchState(NamedTuple):
    position: int
    number: int
    actions: list[str]
    in_round: int  # how many of them are in the present round
    hands: list[str]  # by position; empty while they are hidden
    board: str


def read_state(line: str) -> MatchState:
    if not (state := _STATE.fullmatch(line)):
        raise InputError(f"expected MATCHSTATE:position:hand:betting:cards, found {excerpt(line)}")
    position, hands = int(state["position"]), state["hands"].split("|")
    if len(hands) != 2 or position > 1:
        raise InputError(f"only two players are supported, not {max(len(hands), position + 1)}")
    actions, board = re.findall(_ACTION, state["betting"]), state["board"].replace("/", "")
    in_round = len(re.findall(_ACTION, state["betting"].rpartition("/")[2]))
    return MatchState(position, int(state["number"]), actions, in_round, hands, board)
