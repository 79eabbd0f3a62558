"""Proofs about geometry: that an exact necklace lies next to given points, that it is a local optimum,
and that one polygon deforms into another.

Nothing here imports an optimiser, a reader or a knot's name; see docs/proofs/existence.md.
"""

# ruff: noqa: F401
from models.proof.angles import RationalAngles, to_rational_angles
from models.proof.refinement import refine
from models.proof.rounding import clearance_text
from models.proof.verdict import Verdict
