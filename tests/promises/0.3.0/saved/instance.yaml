version: 1
knot: 3_1
spheres: 16
seeds: [lattice, torus, lattice/necklace.tsv]
method: hopping
backend: casadi
solver_options: {mu_strategy: adaptive}
effort: 0.004
random_seed: 5
time:
workers: 1
height:
keep_on_lattice: false
