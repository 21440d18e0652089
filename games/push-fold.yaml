# Player 1 is the small blind. Amounts are half big blinds: --set stack=10 is 5 big blinds deep.
name: Push or fold
kind: poker
deck: standard
hole_cards: 2
blinds: [1, 2]
stack: 20
rounds:
  - {raises: [allin]}
  - {board_cards: 5, max_bets: 0}
remove: [c]
