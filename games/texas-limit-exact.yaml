# Player 1 is the small blind. Too large to solve, but `evaluate` measures strategies in it.
name: Heads-up limit Texas Hold'em
kind: poker
deck: standard
hole_cards: 2
blinds: [1, 2]
rounds:
  - {bet: 2, max_bets: 3}
  - {board_cards: 3, first: 2, bet: 2, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
