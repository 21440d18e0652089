# Three firms divide their sales staff among three markets, and a regulator inspects one market.
name: Three firms and a regulator
kind: polymatrix
fields: 3
players:
  - {name: North, budget: 7, caps: 4}
  - {name: South, budget: 6, caps: 4}
  - {name: Import, budget: 8, costs: [1, 2, 2], caps: 4}
  - {name: Regulator, actions: [city, coast, hills]}
games:
  - {players: [North, South], values: [3, 2, 1]}
  - {players: [North, Import], values: [2, 2, 1]}
  - {players: [South, Import], values: [1, 2, 2]}
  # Import pays a fine of 1 for each unit in the market that is inspected.
  - players: [Regulator, Import]
    tables:
      - [[0, 1, 2, 3, 4], [0, 0, 0, 0, 0], [0, 0, 0, 0, 0]]
      - [[0, 0, 0, 0, 0], [0, 1, 2, 3, 4], [0, 0, 0, 0, 0]]
      - [[0, 0, 0, 0, 0], [0, 0, 0, 0, 0], [0, 1, 2, 3, 4]]
