# Amounts are tenths of a big blind.
name: River, big blind against button
kind: postflop
board: Ks8h5h2dJc
pot: 180
stack: 910
ranges:
  oop: "88,55,22,KJs-K2s,KJo-K7o,A8s,A5s,J8s+,85s+,76s,76o,97s,Ah9h,Ah7h,Ah6h,Ah4h,Qh9h,Th9h,A8o:0.5"
  ip: "KK+,JJ:0.3,88,55,AK,KQ,KJ,K8s,K5s,QTs,T9s,97s,76s,64s,A4s-A3s,QTo:0.5,AhQh,AhTh,QhJh"
bets: [33%, 75%, 150%, allin]
raises: [3x, allin]
