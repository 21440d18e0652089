"""Small game files, and an exact value for whatever game they give."""

import numpy as np
from scipy.optimize import linprog

from efgsolve.formats.load import load_game

HEADER = 'EFG 2 R "test" { "A" "B" }\n'

# Player 1 sees a card and may bet. Worth 1/3.
BLUFF = (
    HEADER
    + """"A comment on this game"
c "" 1 "deal" { "high" 1/2 "low" 1/2 } 0
p "" 1 1 "high" { "bet" "check" } 0
p "" 2 1 "facing a bet" { "call" "fold" } 0
t "" 1 "big win" { 2, -2 }
t "" 2 "win" { 1, -1 }
t "" 2 "win" { 1, -1 }
p "" 1 2 "low" { "bet" "check" } 0
p "" 2 1 "facing a bet" { "call" "fold" } 0
t "" 3 "big loss" { -2, 2 }
t "" 2 "win" { 1, -1 }
t "" 4 "loss" { -1, 1 }
"""
)

PAYOFF_NFG = 'NFG 1 R "test" { "A" "B" } { 2 3 }\n\n1 -1 4 -4 2 -2 5 -5 3 -3 6 -6\n'
OUTCOME_NFG = """NFG 1 R "test" { "A" "B" }
{ { "up" "down" } { "left" "middle" "right" } }
"a comment"
{ { "one" 1, -1 } { "" 1/2, -0.5 } }
1 2 0 1 2 0
"""


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def loaded(folder, name, content):
    return load_game(saved(folder, name, content))


def exact_value(game):
    """By the sequence-form linear program, written here from the infosets alone."""
    payoffs = game.sequence_payoffs()
    payoffs = payoffs if isinstance(payoffs, np.ndarray) else payoffs.toarray()
    own, other = map(_flow_constraints, game.infosets)
    root, other_root = np.eye(len(own))[0], np.eye(len(other))[0]
    solution = linprog(
        np.r_[np.zeros(own.shape[1]), -other_root],
        A_ub=np.c_[-payoffs.T, other.T],
        b_ub=np.zeros(other.shape[1]),
        A_eq=np.c_[own, np.zeros((len(own), len(other)))],
        b_eq=root,
        bounds=[(0, None)] * own.shape[1] + [(None, None)] * len(other),
    )
    return -solution.fun


def _flow_constraints(infosets):
    constraints = np.zeros((1 + len(infosets.labels), infosets.sequence_count))
    constraints[0, 0] = 1
    for index, (_, _, span) in enumerate(infosets.spans()):
        constraints[1 + index, infosets.parents[index]] = -1
        constraints[1 + index, span.start + 1 : span.stop + 1] = 1
    return constraints
