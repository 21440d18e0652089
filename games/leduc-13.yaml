name: Leduc hold'em with 13 ranks
kind: poker
deck: {ranks: 23456789TJQKA, suits: 2}
hole_cards: 1
ante: 1
rounds:
  - {bet: 2, max_bets: 2}
  - {board_cards: 1, bet: 4, max_bets: 2}
