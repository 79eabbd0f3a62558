"""The answer that `verify` gives."""

import hashlib
import math
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from models.necklace import Necklace

Status = Literal["proved", "valid", "invalid"]


@dataclass(frozen=True)
class Verdict:
    """The judgement of one necklace. `status` is about its geometry; `knot` and `matches` about its knot.

    "proved": an exact necklace with clearance at least `clearance_bound` lies within `distance_bound` of
    the points, and ties the same knot as they do, whether or not that knot has a name.
    "valid": bonds and overlaps are within 1e-10, but there is no proof. "invalid": neither.
    The status covers the bond ratio and every condition below, but none of those in `unchecked`.

    With `free_radii` the balls have radii of their own, and are no pearl necklace whatever the status.
    Bond errors and clearances are then those of the spacing, which `Necklace` defines.
    """

    status: Status  # "proved", "valid" or "invalid"
    reason: str  # the statement that is proved, or the faults found
    spheres: int  # in all rings
    bond_error: float  # this and the next three are measured on the given points, in floating point
    clearance: float  # the least distance of non-neighbours, less 2
    contacts: int  # how many pairs are at that least distance
    edge_distance: float  # the least between edges that share no vertex
    clearance_bound: float | None = None  # rigorous, for the exact necklace; None unless proved
    distance_bound: float | None = None  # rigorous, from each point to its exact centre; None unless proved
    knot: str | None = None  # None if unidentified
    knot_method: str = ""  # what proved that name, or why there is none
    asked: str | None = None  # the name of the knot that it was held against
    matches: bool | None = None  # whether it is proved to be that knot, in either hand
    mirrored: bool = False  # it is the mirror image of that knot
    notices: tuple[str, ...] = ()  # what reading a file changed, such as its scale
    md_energy: float | None = None  # minimum-distance energy of a pearl knot; None if two edges meet
    height: float | None = None  # of the display case that `status` takes into account
    on_lattice_spheres: tuple[int, ...] = ()  # proved to lie on one FCC lattice; numbered from 1
    match_method: str = ""  # how the comparison with `asked` was decided; `knot_method` is about the name
    rings: tuple[int, ...] = ()  # how many spheres each has
    free_radii: bool = False  # the balls have radii of their own
    inversive_distance: float | None = None  # measured; None without radii
    inversive_distance_bound: float | None = None  # rigorous; None without radii, or unless proved
    bond_ratio: float = 1.0  # bonds are twice this long
    least_angle: float | None = None  # this and the next two are taken into account, as `height` is
    cavity: float | None = None
    tube: float | None = None
    conditions: tuple[str, ...] = ()  # the labels of the user's conditions that are
    unchecked: tuple[
        str, ...
    ] = ()  # what a result claims that could not be checked, such as a user's condition
    digest: str = field(default="", repr=False, compare=False)  # of the necklace judged, for `is_of`

    @property
    def proved(self) -> bool:
        """Whether an exact necklace is proved to lie next to the points. It says nothing of which knot."""
        return self.status == "proved"

    @property
    def valid(self) -> bool:
        """Whether it is proved, or else its bonds and overlaps are within 1e-10."""
        return self.status in ("proved", "valid")

    @property
    def ties(self) -> bool:
        """Whether the points are proved to tie the knot that was asked for, in that very hand."""
        return bool(self.matches) and not self.mirrored

    def is_of(self, necklace: Necklace) -> bool:
        """Whether this is the verdict on that very necklace: the same digits, rings, radii and bond ratio."""
        return self.digest == digest_of(necklace)

    def fields(self) -> dict[str, Any]:
        """Return the JSON keys. A figure that is not finite, like a triangle's clearance, is None."""
        first = {"knot": self.knot, "spheres": self.spheres, "valid": self.valid, "proved": self.proved}
        fields = (
            first
            | asdict(self)
            | {key: list(getattr(self, key)) for key in ("notices", "conditions", "unchecked")}
        )
        del fields["digest"]
        fields |= {
            "on_lattice": len(self.on_lattice_spheres),
            "on_lattice_spheres": list(self.on_lattice_spheres),
            "rings": list(self.rings or [self.spheres]),
        }
        if not self.free_radii:
            del fields["inversive_distance"], fields["inversive_distance_bound"]
        return {k: None if isinstance(v, float) and not math.isfinite(v) else v for k, v in fields.items()}


def digest_of(necklace: Necklace) -> str:
    return hashlib.sha256(repr(necklace.identity()).encode()).hexdigest()
