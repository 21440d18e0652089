# Amounts are big blinds. Player 1 is the button, and Player 2 the big blind. The small blind always
# folds here, so the button opens more hands than at a full table, unless you give it `ranges`.
name: Button against big blind, no-limit Texas Hold'em
kind: poker
deck: standard
hole_cards: 2
blinds: [0, 1]
dead: 0.5
stack: 100
chip: 0.25
allin: {force: 40%}
remove: [c]
rounds:
  # 5e is a geometric size, which opens to 2 with 20 big blinds and to 2.5 with 100.
  # a1200% is a shove, offered only while it is at most 12 times the pot.
  - open: [5e100%, a1200%]
    three_bet: [4.4x, a800%]
    four_bet: [2.2x, allin]
    five_bet: [allin]
  - {board_cards: 3, first: 2, donks: [], bets: [40%], raises: [3.5x], max_bets: 3, allin_at: 3}
  - {board_cards: 1, first: 2, donks: [], bets: [75%], raises: [3x], max_bets: 2}
  - {board_cards: 1, first: 2, bets: [75%, a200%], raises: [3x], max_bets: 2}
abstraction: {recall: imperfect, buckets: [169, 64, 64, 32], textures: [1, 48, 112, 112]}
