name: Random matrix
kind: matrix
random: {rows: 100, columns: 100, distribution: uniform, seed: 0}
