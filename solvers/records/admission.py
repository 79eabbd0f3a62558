"""What may enter the store: digits that are proved to tie a named knot, in that name's hand."""

import math
import re
from contextlib import suppress

import numpy as np

from models.errors import InputError, PearlsError
from models.formats import format_necklace, parse_saved
from models.geometry import split_rings
from models.knots import Knot, knot_from_polygon, match
from models.necklace import Necklace
from models.proof import refine
from models.proof.existence import prove
from models.proof.lattice import LatticePolygon, lattice_polygons
from models.sites import UNIT, on_sites
from models.verification import verify
from solvers.records.naming import table_knot
from solvers.records.record import clearance_to_beat

SITE_ROUNDING = 1e-10  # how far a saved coordinate may be from the site that it stands for
DECIMALS = range(6, 14)  # to try for a packed record; five would lose too much clearance
NUMBER = re.compile(r"-?[0-9][0-9.e+-]*")


class Refused(Exception):
    """The necklace is sound input, but it cannot be a record. The message says why."""


class WrongHand(Refused):
    """The necklace ties the mirror image of the knot."""


def full_precision(necklace: Necklace) -> Necklace:
    """Return the necklace, or for one given to few digits the exact one that is proved to lie beside it."""
    if necklace.is_valid:
        return necklace
    verdict = verify(necklace)
    if not verdict.proved:
        raise Refused(f"not proved: {verdict.reason}")
    refined = refine(necklace)
    return refined if refined.is_valid else on_lattice(necklace) or refined


def likely_knot(necklace: Necklace) -> Knot | None:
    """Return the table's name for its knot with no second opinion, which a record gets as it is admitted."""
    try:
        return table_knot(knot_from_polygon(necklace))
    except PearlsError:
        return None


def name_knot(necklace: Necklace) -> Knot:
    verdict = verify(necklace)
    if not verdict.proved:
        raise Refused(f"not proved: {verdict.reason}")
    if verdict.knot is None:
        raise Refused("its knot could not be named")
    try:
        return table_knot(verdict.knot)
    except InputError as error:
        raise Refused(str(error)) from error


def admit(necklace: Necklace, knot: Knot, *, as_witness: bool, packed: bool) -> tuple[str, float]:
    """Return the text to save, mirrored if need be, and the clearance that is proved of that very text."""

    def proved(hand: Necklace) -> tuple[str, float]:
        text = fewest_digits(hand) if packed and not as_witness else format_necklace(hand, ".tsv")
        if as_witness:
            return text, prove_witness(text, knot)
        return text, prove_record(text, knot, packed=packed, free_radii=hand.has_radii)

    try:
        with suppress(WrongHand):
            return proved(necklace)
        return proved(necklace.mirror())
    except PearlsError as error:  # two checks of the knot disagree, say
        raise Refused(str(error)) from error


def fewest_digits(necklace: Necklace) -> str:
    """Return the centres to as few decimals as prove a clearance that the necklace itself does not beat."""
    full = format_necklace(necklace, ".tsv")
    for decimals in DECIMALS:
        text = NUMBER.sub(f"%.{decimals}f", full) % tuple(map(float, NUMBER.findall(full)))
        with suppress(InputError):  # a tiny radius has become zero
            proof = prove(parse_saved(text))
            if proof and necklace.clearance <= clearance_to_beat(proof.clearance_bound, packed=True):
                return text
    return full


def require_kind(necklace: Necklace, free_radii: bool) -> None:
    if necklace.bond_ratio != 1:
        raise Refused(f"its bond ratio is {necklace.bond_ratio}, and in a record neighbours touch")
    if free_radii and not necklace.has_radii:
        raise Refused("it has no radii, and the records of free radii are kept apart from pearl necklaces")
    if not free_radii and necklace.has_radii:
        raise Refused("it has radii, and the records of pearl necklaces are of equal spheres only")


def prove_record(text: str, knot: Knot, *, packed: bool = False, free_radii: bool = False) -> float:
    """Prove that an exact necklace of this kind, knot and hand is beside the text; return its clearance."""
    necklace = parse_saved(text)
    require_kind(necklace, free_radii)
    verdict = verify(necklace, knot)
    if verdict.valid and not verdict.matches:
        raise Refused(_other_knot(verdict.knot, knot))
    if not verdict.proved:
        raise Refused(f"not proved: {verdict.reason}")
    if not (packed or necklace.is_valid):
        raise Refused(f"its digits are too rough for a record: {verdict.reason}")
    if verdict.mirrored:
        raise WrongHand(f"it ties the mirror image of {knot.name}")
    if necklace.spheres == 3:
        return math.inf  # a triangle has no pair of non-neighbours
    if verdict.clearance_bound is None:
        raise Refused("no bound on its clearance was proved")
    return verdict.clearance_bound


def prove_witness(text: str, knot: Knot) -> float:
    """Prove in integers that the text is a self-avoiding FCC polygon, and that those sites tie the knot."""
    necklace = parse_saved(text)
    require_kind(necklace, free_radii=False)
    if not on_sites(necklace.points, SITE_ROUNDING).all():
        raise Refused("its centres are not √2 times integer triples of even sum")
    sites = np.rint(necklace.points / UNIT)
    sites -= sites[0]
    polygon = LatticePolygon("FCC", sites.astype(np.int64), necklace.rings)
    if not necklace.is_valid or polygon.clearance_bound() < 0:
        raise Refused("its sites are not a self-avoiding closed walk between neighbours")
    found = match(split_rings(sites, necklace.rings), knot)
    if not found.same:
        raise Refused(_other_knot(found.found, knot))
    if found.mirrored:
        raise WrongHand(f"it ties the mirror image of {knot.name}")
    return 0.0  # spheres on the lattice may touch


def on_lattice(necklace: Necklace) -> Necklace | None:
    """Return the FCC polygon that the necklace is in some position, on the standard axes; else None."""
    is_plain = not necklace.has_radii and necklace.bond_ratio == 1
    polygons = lattice_polygons(necklace.points, necklace.rings) if is_plain else ()
    found = next((p for p in polygons if p.lattice == "FCC" and p.clearance_bound() >= 0), None)
    return necklace.moved_to(found.sites * UNIT) if found else None


def _other_knot(found: str | None, knot: Knot) -> str:
    return f"it ties {found}, not {knot.name}" if found else f"it could not be shown to tie {knot.name}"
