"""Small poker files for tests to change and load."""

from efgsolve.formats.load import load_game

LEDUC = """\
name: Leduc
kind: poker
deck: {ranks: JQK, suits: 2}
hole_cards: 1
ante: 1
rounds:
  - {bet: 2, max_bets: 2}
  - {board_cards: 1, bet: 4, max_bets: 2}
"""

NO_LIMIT = """\
kind: poker
deck: short
hole_cards: 2
blinds: [1, 2]
stack: 20
rounds:
  - raises: [2.5x, allin]
  - {board_cards: 3, first: 2, bets: [50%, 7], raises: [allin]}
abstraction: {buckets: [3, 4], feature: histogram, boards: 50, seed: 7}
"""

SPOT = """\
kind: postflop
board: Td9d6hQc
pot: 200
stack: 900
ranges:
  oop: "TT+,A5s-A4s,AhKh:0.5"
  ip: "QQ-JJ,87o:0.25"
bets: [50%]
raises: [allin]
river:
  ip: {bets: [120, allin]}
"""

ACPC = """\
# Unequal blinds; the first player changes between rounds.
GAMEDEF
limit
numPlayers = 2
numRounds = 2
blind = 2 1
raiseSize = 2 4
firstPlayer = 2 1
maxRaises = 2 3
numSuits = 2
numRanks = 4
numHoleCards = 1
numBoardCards = 0 1
END GAMEDEF
"""


def load_text(folder, text, *overrides, name="game.yaml"):
    (folder / name).write_text(text, encoding="utf-8")
    return load_game(folder / name, overrides)


def endgame_text(weights):
    """`weights` maps a position among the 2 x 1,326 to its weight; the others are 0."""
    reach = " ".join(str(weights.get(position, 0.0)) for position in range(2 * 1326))
    return f"-round 4\n-board 4s8hTc9h7d\n-pot 500\n-reach {reach}\n"
