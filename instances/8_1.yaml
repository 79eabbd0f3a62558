# Only `knot` is required. The other values here are the defaults; docs/reference/runs.md lists every key.
version: 1
knot: 8_1
spheres: fewest   # or a count to reach
seeds: [lattice]  # lattice, torus, or files of coordinates
method: hopping
backend: auto
random_seed: 0
# effort: 2       # with no effort or time, the search stops by itself
