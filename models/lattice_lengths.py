"""What the recorded run of `pearls enumerate` proves of N_L, the length of a knot on the FCC lattice."""

import json
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

from models.errors import PearlsError
from models.storage import shipped

if TYPE_CHECKING:
    from models.knots import Knot

FOLDER, SUMMARY, SUMMARY_FORMAT = "enumeration/32", "summary.json", 1
FEWEST_SITES = 3


class LatticeBound(NamedTuple):
    sites: int  # N_L is proved to be at least this
    exact: bool  # and to be no more


def lattice_lower_bound(knot: "Knot") -> LatticeBound:
    """Return the bound for the knot, which is the same in either hand.

    A lattice polygon is a necklace, so N_L is also at least the bound on N_P.
    """
    if knot.parts:
        return LatticeBound(sum(lattice_lower_bound(part).sites for part in knot.parts), False)
    sites, exact = FEWEST_SITES, False  # an unnamed diagram might show any knot, even one that the run found
    if knot.is_link:  # each ring is a polygon of its own knot, and a necklace that the others thread
        rings = zip(knot.ring_knots, knot.ring_bounds, strict=True)
        sites = sum(max(lattice_lower_bound(ring).sites, spheres) for ring, spheres in rings)
    elif knot.is_named:
        proved_to, lengths = _recorded()
        sites, exact = lengths.get(knot.table_name, proved_to + 1), knot.table_name in lengths
    return LatticeBound(max(sites, knot.sphere_lower_bound), exact)


@cache
def _recorded() -> tuple[int, dict[str, int]]:
    path = shipped("results") / FOLDER / SUMMARY
    try:
        summary = json.loads(path.read_bytes())
        if summary["format"] != SUMMARY_FORMAT:
            raise ValueError(f"it is not in format {SUMMARY_FORMAT}")
        return int(summary["proved_to"]), {
            row["knot"]: int(row["lattice_length"]) for row in summary["knots"]
        }
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise PearlsError(f"cannot read the proved lattice lengths in {path}: {error}") from error
