kind: postflop
board: Ks9d5c3h2s
pot: 100
stack: 300
ranges: {oop: "AA,76s", ip: "QQ,JJ"}
bets: [33% pot]
