# Amounts are big blinds, and Player 1 is the small blind. Any --set stack gives a sensible tree.
name: Heads-up no-limit Texas Hold'em
kind: poker
deck: standard
hole_cards: 2
blinds: [0.5, 1]
stack: 100
chip: 0.25
allin: {force: 40%}
rounds:
  # 5e is a geometric size, which opens to 2 with 20 big blinds and to 2.5 with 100.
  # a1500% is a shove, offered only while it is at most 15 times the pot.
  - open: [5e100%, a1500%]
    after_limp: [4bb, a1500%]
    three_bet: [4x, a800%]
    four_bet: [2.3x, allin]
    five_bet: [allin]
  - {board_cards: 3, first: 2, donks: [], bets: [40%], raises: [3.5x], max_bets: 3, allin_at: 3}
  - {board_cards: 1, first: 2, donks: [], bets: [75%], raises: [3x], max_bets: 2}
  - {board_cards: 1, first: 2, bets: [75%, a200%], raises: [3x], max_bets: 2}
abstraction: {recall: imperfect, buckets: [169, 64, 64, 32], textures: [1, 48, 112, 112]}
