"""The public Pyomo and CasADi models of a necklace, and the guard that solves them and keeps the knot."""
