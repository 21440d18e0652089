name: Rock, paper, scissors
kind: matrix
row_labels: [rock, paper, scissors]
column_labels: [rock, paper, scissors]
payoffs:                # a win with rock pays double
  - [0, -1, 2]
  - [1, 0, -1]
  - [-2, 1, 0]
