# Player 1 is the small blind.
name: Heads-up limit Texas Hold'em, 5 x 3 x 3 x 3 buckets
kind: poker
deck: standard
hole_cards: 2
blinds: [1, 2]
rounds:
  - {bet: 2, max_bets: 3}
  - {board_cards: 3, first: 2, bet: 2, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
abstraction: {buckets: [5, 3, 3, 3], boards: 50000}
