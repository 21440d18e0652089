name: Short-deck turn
kind: postflop
deck: short
board: Ah9s8s6d
pot: 24
stack: 88
ranges:
  oop: "TT+,ATs+,AQo+,KQs-T9s,JTo"
  ip: "QQ-88,A6s+,ATo+,KTs+,QTs+,JTs-87s,KQo-T9o"
bets: [50%, 100%]
raises: [allin]
