# Amounts are tenths of a big blind.
name: Turn, three-bet pot
kind: postflop
board: Qs7h4h9c
pot: 360
stack: 820
ranges:
  oop: "TT+,99:0.5,ATs+,A5s-A4s,KTs+,QTs+,JTs,AQo+,KQo:0.5,76s:0.5,65s:0.5"
  ip: "JJ-77,44,QQ:0.3,AQs-ATs,KTs+,QTs+,JTs-76s,AQo,AKo:0.4"
bets: [33%, 75%]
raises: [allin]
river:
  bets: [50%, allin]
