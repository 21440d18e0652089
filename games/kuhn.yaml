name: Kuhn poker
kind: poker
deck: {ranks: JQK, suits: 1}
hole_cards: 1
ante: 1
rounds:
  - {bet: 1, max_bets: 1}
