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


def last_bets(game):
    """The histories that end with the last bet or raise of a branch."""
    histories = map(game.tree.history, range(len(game.tree.nodes)))
    bets = [history for history in histories if history[-1:].isdigit()]
    return [own for own in bets if not any(other.startswith(f"{own}-") for other in bets)]


def endgame_text(weights):
    """`weights` maps a position among the 2 x 1,326 to its weight; the others are 0."""
    reach = " ".join(str(weights.get(position, 0.0)) for position in range(2 * 1326))
    return f"-round 4\n-board 4s8hTc9h7d\n-pot 500\n-reach {reach}\n"


# One turn spot, as three other solvers save it.
PIO = """\
#TreeBuilding#V2
#Range0#AA,QQ:0.5,T9s
#Range1#KK,JTs:0.25
#Board#Ks 8d 5d 2c
#Pot#200
#EffectiveStacks#900
#TurnConfig.BetSize#50
#TurnConfig.RaiseSize#3x
#TurnConfigIP.BetSize#33, 100
#RiverConfig.BetSize#75
#RiverConfig.DonkBetSize#25
#RiverConfigIP.BetSize#75
#RiverConfigIP.AddAllin#True
#ICM.Enabled#False
"""

TEXASSOLVER = """\
set_pot 200
set_effective_stack 900
set_board Ks,8d,5d,2c
set_range_oop AA,QQ:0.5,T9s
set_range_ip KK,JTs:0.25,22:0.004
set_bet_sizes oop,turn,bet,50
set_bet_sizes oop,turn,raise,60
set_bet_sizes ip,turn,bet,33,100
set_bet_sizes oop,river,bet,75
set_bet_sizes oop,river,donk,25
set_bet_sizes ip,river,bet,75
set_bet_sizes ip,river,allin
set_allin_threshold 1.0
build_tree
start_solve
"""

DESKTOP_POSTFLOP = """\
{"oopRange": "AA,QQ:0.5,T9s,QQ+:0.1", "ipRange": "KK,JTs:0.25",
 "config": {"board": [47, 25, 13, 0], "startingPot": 200, "effectiveStack": 900,
  "donkOption": true, "oopTurnBet": "50", "oopTurnRaise": "3x", "ipTurnBet": "33 100",
  "oopRiverBet": "75", "oopRiverDonk": "25", "ipRiverBet": "75, a",
  "addAllInThreshold": 0, "forceAllInThreshold": 0, "mergingThreshold": 0,
  "rakePercent": 0, "rakeCap": 0, "addedLines": "", "removedLines": ""}}
"""

SOLVER_FILES = {"pio.txt": PIO, "texas.txt": TEXASSOLVER, "desktop.json": DESKTOP_POSTFLOP}

EDITED_SPOT = """\
kind: postflop
board: Ks8d5d2c
pot: 200
stack: 900
rake: {rate: 5%, cap: 30}
locks: [{history: b120, hands: KK, play: {f: 0.3, c: 70%}}]
remove: [x-b216]
allin: {add: 150%, force: 15%}
ranges: {oop: "[50]AA[/50],T9s", ip: "KK@40,JxTx"}
bets: [60%, e]
"""
