"""From the arguments of `pyomo_model` and `casadi_model` to the program that both state."""

from typing import Any

from models.errors import InputError
from models.geometry import edge_lengths
from models.necklace import TOLERANCE, Necklace, Polygon, as_necklace
from models.programs.program import Program, whole_program
from models.restraints import Restraints
from solvers.backends.clearance import exact_step


def public_program(
    polygon: Polygon, free_radii: bool, bond_ratio: float | None, **conditions: Any
) -> Program:
    """Return the program with every pair, from the necklace brought to its bonds and into its containers."""
    from solvers.kernels.passages import keeps_knot  # Numba is slow to load

    given = as_necklace(polygon)
    restraints = Restraints.of(
        bond_ratio=given.bond_ratio if bond_ratio is None else bond_ratio, **conditions
    )
    restraints.require_equal_spheres(given.ball_radii if free_radii else given.radii)
    if given.spheres < 4:
        raise InputError("a model needs at least 4 spheres: in a ring of 3 there is no pair to keep apart")
    start = Necklace(given.points, given.rings, given.radii, restraints.bond_ratio)
    mean = float(edge_lengths(start.points, start.rings).mean())
    if not start.has_radii and start.bond_error > TOLERANCE and mean > 0:
        start = start.moved_to(start.points * (start.bond / mean))
    points = start.points / start.least_radius
    if not keeps_knot(points, points * (1 + 1e-9), start.rings):
        raise InputError("two edges of the polygon meet, so it has no knot to keep")
    start = restraints.placed(exact_step(start, start) or start)
    restraints.require_defined(start)
    return whole_program(start.with_radii() if free_radii else start, restraints)
