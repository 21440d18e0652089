name: Least raise
kind: poker
deck: {ranks: JQKA, suits: 1}
hole_cards: 1
blinds: [1, 2]
stack: 20
rounds:
  - {first: 2, raises: [6], max_bets: 2}
