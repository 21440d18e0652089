kind: postflop
pot: 100
stack: 200
ranges: {oop: "AA,65s", ip: "KK,88"}
bets: [60%]
