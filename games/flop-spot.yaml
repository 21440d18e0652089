# Amounts are tenths of a big blind.
name: Flop, three-bet pot
kind: postflop
board: Kh9h4s
pot: 200
stack: 900
ranges:
  oop: "TT+,99:0.5,ATs+,A5s-A4s,KTs+,QTs+,JTs,AQo+,KQo:0.5,76s:0.5,65s:0.5"
  ip: "JJ-44,QQ:0.3,AQs-ATs,A5s,KTs+,QTs+,JTs-65s,AQo,AKo:0.4"
bets: [66%]
raises: [allin]
flop:
  oop: {bets: [33%]}
  ip: {bets: [50%]}
