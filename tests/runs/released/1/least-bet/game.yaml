name: Least bet
kind: postflop
board: Js8d4c2h7s
pot: 0.55
stack: 9.75
ranges: {oop: "AA,T9s,65s", ip: "KK,AQs"}
bets: [33%, 75%]
