"""Other solvers' spot files, each translated into the keys of `kind: postflop`."""
