# 229,451 sequences a player, about the size of the instance that Hoda et al. call 160k.
name: Rhode Island Hold'em, 160k abstraction
kind: poker
deck: standard
hole_cards: 1
ranking: three-card
ante: 5
rounds:
  - {bet: 10, max_bets: 3}
  - {board_cards: 1, bet: 20, max_bets: 3}
  - {board_cards: 1, bet: 20, max_bets: 3}
abstraction: {buckets: [13, 7, 5]}
