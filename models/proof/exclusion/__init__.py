"""The cases of docs/proofs/exclusion.md, by which few spheres tie no knot, and the exact check of a box."""
