"""Spots that solve in a moment, with one size and with three."""

import functools

import efgsolve

RIVER = {
    **{"kind": "postflop", "board": "Qs7h4h9c2d", "pot": 100, "stack": 300},
    **{"bets": ["75%"], "raises": ["allin"]},
    "ranges": {"oop": "99+, AQs, KQs, AhKh, JTs, 65s, 87s", "ip": "JJ-77, AQ, QJs, T9s, AhJh, KJs"},
}
TURN = RIVER | {"board": "Qs7h4h9c", "ranges": {"oop": "AA, 99, JTs, AhKh", "ip": "77, QJs, KhJh"}}
THREE_SIZES = {"bets": ["25%", "75%", "150%"]}


@functools.cache
def solved(street):
    keys = {"river": RIVER, "turn": TURN}[street]
    return efgsolve.solve(efgsolve.load_game(keys), exploitability="0.02%")
