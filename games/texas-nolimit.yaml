# Player 1 is the small blind, with 100 big blinds. The buckets are those of texas-limit.
name: Heads-up no-limit Texas Hold'em, 7 x 7 x 7 x 7 buckets
kind: poker
deck: standard
hole_cards: 2
blinds: [1, 2]
stack: 200
chip: 1
rounds:
  - {raises: [100%, allin]}
  - {board_cards: 3, first: 2, bets: [50%, 100%, allin], raises: [100%, allin]}
  - {board_cards: 1, first: 2, bets: [75%, allin], raises: [100%, allin]}
  - {board_cards: 1, first: 2, bets: [75%, allin], raises: [100%, allin]}
abstraction: {buckets: [7, 7, 7, 7]}
