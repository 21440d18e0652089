kind: poker
deck: {ranks: JQK, suits: 1}
hole_cards: 1
blinds: [1, 2]
stack: 2
rounds: [{raises: [allin]}]
remove: [c]
