# Player 1 is the small blind. About the size of the largest instance of Hoda et al.
name: Heads-up limit Texas Hold'em, 8 x 4 x 4 x 4 buckets on 20 x 2 x 2 textures
kind: poker
deck: standard
hole_cards: 2
blinds: [1, 2]
rounds:
  - {bet: 2, max_bets: 3}
  - {board_cards: 3, first: 2, bet: 2, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
abstraction: {buckets: [8, 4, 4, 4], textures: [1, 20, 2, 2]}
