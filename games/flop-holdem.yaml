name: Flop Hold'em
kind: poker
deck: standard
hole_cards: 2
blinds: [50, 100]
rounds:
  - {bet: 100, max_bets: 3}
  - {board_cards: 3, first: 2, bet: 100, max_bets: 3}
