# Player 1 is the small blind. The abstraction forgets, so `auto` solves it with cfr-br.
name: Heads-up limit Texas Hold'em, sampled
kind: poker
deck: standard
hole_cards: 2
blinds: [1, 2]
rounds:
  - {bet: 2, max_bets: 3}
  - {board_cards: 3, first: 2, bet: 2, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
  - {board_cards: 1, first: 2, bet: 4, max_bets: 4}
abstraction: {recall: imperfect, buckets: [169, 64, 64, 32], textures: [1, 48, 112, 112]}
