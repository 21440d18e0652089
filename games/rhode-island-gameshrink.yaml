# GameShrink forgets which cards were seen, so its equilibrium is exploitable in rhode-island.
name: Rhode Island Hold'em, GameShrink abstraction
kind: poker
deck: standard
hole_cards: 1
ranking: three-card
ante: 5
rounds:
  - {bet: 10, max_bets: 3}
  - {board_cards: 1, bet: 20, max_bets: 3}
  - {board_cards: 1, bet: 20, max_bets: 3}
abstraction: gameshrink
