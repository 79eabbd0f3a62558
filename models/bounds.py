"""The counts below which a problem is proved to have no answer. See docs/proofs/lower-bounds.md."""

from models.conditions.built_in import LeastAngle
from models.knots.knot import Knot
from models.restraints import Restraints


def lower_bound(knot: Knot, restraints: Restraints, free_radii: bool = False) -> tuple[int, str]:
    """Return the bound, and why it holds. A condition never lowers it, but a long bond does."""
    if free_radii:
        return knot.ball_lower_bound, f"it needs {knot.ball_lower_bound} sticks or more"
    turning = turning_bound(knot, restraints)
    bent = turning, f"a ring turns through 360 degrees or more, so the least angle asks for {turning} in all"
    return max(knot.bound_with_bonds(restraints.bond_ratio), bent, key=lambda bound: bound[0])


def turning_bound(knot: Knot, restraints: Restraints) -> int:
    """Return the spheres that the rings need to close at all with the least angle, or 0 without one."""
    angles = [each for each in restraints.conditions if isinstance(each, LeastAngle)]
    return len(knot.ring_knots) * max((each.least_ring for each in angles), default=0)
