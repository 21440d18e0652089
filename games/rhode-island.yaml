name: Rhode Island Hold'em
kind: poker
deck: standard
hole_cards: 1
ranking: three-card
ante: 5
rounds:
  - {bet: 10, max_bets: 3}
  - {board_cards: 1, bet: 20, max_bets: 3}
  - {board_cards: 1, bet: 20, max_bets: 3}
