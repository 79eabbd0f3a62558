"""The exhaustive list of short FCC polygons, which proves lattice lengths. See docs/proofs/enumeration.md."""
