# The attacker-defender game of Cox, Juditsky and Nemirovski: 97 billion allocations a player.
name: Attacker against defender
kind: blotto
fields: 9
attacker: {budget: 64}
defender: {budget: 64}
random: {rank: 1, distribution: monotone, seed: 1}
