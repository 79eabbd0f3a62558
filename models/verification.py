"""`verify`: the verdict on a necklace or a file, with its geometry proved and its knot named."""

import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from models.claims import Claims, claims_of
from models.conditions.condition import Condition
from models.errors import InputError
from models.formats import NecklaceReading, read_necklace
from models.formats.text import errors_of
from models.geometry import neighbours
from models.history import BrokenHistory, History, held_by_history, named_by_history, read_history
from models.knots import Knot, Match, identify, knot_from_polygon, match, parse_knot
from models.knots.projection import TooTangled
from models.necklace import BOND, BOND_RATIOS, Necklace, Polygon, with_bond_ratio
from models.proof.angles import RationalAngles, prove_angles
from models.proof.existence import MAX_DISTANCE
from models.proof.judgement import judge_geometry
from models.proof.verdict import Verdict
from models.restraints import Restraints

LOOSE_BONDS = 0.15  # of their mean; a spring's length varies by less
BEAD_SPRING = 0.1  # a bond this near to 1 may be in the beads' diameters


def verify(
    necklace: Polygon | RationalAngles | os.PathLike[str],
    knot: Knot | str | None = None,
    height: float | None = None,
    *,
    frame: int | None = None,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
    bond_ratio: float | None = None,
    least_angle: float | None = None,
    cavity: float | None = None,
    tube: float | None = None,
    conditions: Sequence[Condition] = (),
) -> Verdict:
    """Judge a necklace, an array of centres, a list of rings, rational angles or a file, and name its knot.

    It is held against `knot` if that is given. A necklace of the wrong knot can still be proved: ask both
    `.proved` and `.matches`. It is valid or proved only if it meets the conditions, which are those of
    `Instance`. Each container may lie anywhere, but a tube is along z, and a height is measured along z.
    `frame`, `read_as` and `rings` say how to read a file, as in `read_polygon`, and `rings` parts an array.
    A result.json is also held to its history, its conditions and its figures. It only names a user's
    conditions: those that are not given again here are listed in `.unchecked`.
    """
    asked = None if knot is None else parse_knot(knot)
    wanted = Restraints.of(
        bond_ratio=bond_ratio,
        least_angle=least_angle,
        cavity=cavity,
        tube=tube,
        height=height,
        conditions=conditions,
    ).conditions
    if isinstance(necklace, str | os.PathLike):
        source = necklace if isinstance(necklace, str) else Path(necklace)
        reading = read_necklace(source, frame=frame, read_as=read_as, rings=rings, bond_ratio=bond_ratio)
        with errors_of(source):
            claims = claims_of(reading.result)
            if claims.document and claims.restraints.bond_ratio != reading.necklace.bond_ratio:
                raise InputError(
                    f"it is a result for the bond ratio {claims.restraints.bond_ratio}, not {bond_ratio}"
                )
        return _judged(reading, asked, wanted, claims, read_history(source))
    angles = necklace if isinstance(necklace, RationalAngles) else None
    if isinstance(necklace, RationalAngles | Necklace):
        given = necklace if isinstance(necklace, Necklace) else necklace.necklace()
    else:
        given = Necklace(necklace, rings)
    return _judged(
        NecklaceReading(with_bond_ratio(given, bond_ratio), angles=angles), asked, wanted, Claims()
    )


def _judged(
    reading: NecklaceReading,
    asked: Knot | None,
    wanted: Sequence[Condition],
    claims: Claims,
    history: History | None = None,
) -> Verdict:
    necklace = reading.necklace
    restraints = Restraints(
        tuple(dict.fromkeys([*claims.restraints.conditions, *wanted])), necklace.bond_ratio
    )
    restraints.require_defined(necklace)
    proof = prove_angles(reading.angles) if reading.angles and not restraints.words else None
    verdict = _with_knot(judge_geometry(necklace, proof, restraints.conditions), necklace, asked, history)
    if claims.document:
        verdict = _held_to(claims, verdict, necklace, history)
    return replace(verdict, notices=(*reading.notices, *_fitting_bonds(reading, verdict)))


def _held_to(claims: Claims, verdict: Verdict, necklace: Necklace, history: History | None) -> Verdict:
    """Make the verdict invalid if a claim is false, and list those that can be shown neither way."""
    faults, unchecked = [], claims.unknown(verdict)
    for knot in claims.knots:
        if knot.is_named and (verdict.knot == knot.name or (verdict.ties and verdict.asked == knot.name)):
            continue
        held = _with_knot(verdict, necklace, knot, history)
        if held.ties:
            continue
        if held.matches or (held.knot and knot.is_named):
            faults.append(f"it claims the knot {knot.name}, and ties {held.knot or 'its mirror image'}")
        else:
            unchecked.append(f"the knot {knot.name}")
    faults += claims.false_figures(verdict, claims.knots[0] if claims.knots else _knot_of(verdict, necklace))
    if faults:
        reason = " and ".join(faults if verdict.valid else [verdict.reason, *faults])
        verdict = replace(verdict, status="invalid", reason=reason, clearance_bound=None, distance_bound=None)
    return replace(verdict, unchecked=tuple(unchecked))


def _knot_of(verdict: Verdict, necklace: Necklace) -> Knot:
    """Return the knot whose bounds a result that names none may quote. Those of the unknot hold for any."""
    with suppress(InputError):
        return knot_from_polygon(necklace) if necklace.is_link else parse_knot(verdict.knot or "0_1")
    return Knot()


def _fitting_bonds(reading: NecklaceReading, verdict: Verdict) -> list[str]:
    """Name the bond ratio of what looks like a ring of beads and springs."""
    necklace, ratio = reading.necklace, reading.fitting_ratio
    spacings = necklace.spacings(neighbours(necklace.rings))
    mean, spread = float(spacings.mean()), float(np.ptp(spacings))
    if verdict.valid and ratio and reading.is_rescaled and abs(ratio - 1) < BEAD_SPRING:
        return [f"if its beads are 1 across, the rescaling has changed their gaps: give --bond-ratio {ratio}"]
    if verdict.valid or spread > 2 * LOOSE_BONDS * mean or np.ptp(necklace.ball_radii):
        return []
    if ratio is None and abs(mean - necklace.bond) > 2 * MAX_DISTANCE:
        ratio = round(mean / BOND, 4)
    if ratio is None or not BOND_RATIOS[0] <= ratio <= BOND_RATIOS[1]:
        return []
    if spread <= MAX_DISTANCE / 10 * mean:
        return [f"its bonds are {ratio} diameters long, so --bond-ratio {ratio} would fit them"]
    return [
        f"its bonds are {ratio} diameters long on average, so --bond-ratio {ratio} would fit them best; "
        f"they are unequal, and `pearls polish --bond-ratio {ratio}` makes them equal"
        + ("; without it, the beads are taken to be 2 across" if mean < BOND_RATIOS[0] * BOND else "")
    ]


def _with_knot(
    verdict: Verdict, necklace: Necklace, asked: Knot | None, history: History | None = None
) -> Verdict:
    if asked is not None:
        verdict = replace(verdict, asked=asked.name, matches=False)
    try:
        if asked is None:
            found = named_by_history(necklace, history) if history else identify(necklace)
            return replace(verdict, knot=found.name, knot_method=found.method)
        held = held_by_history(necklace, history, asked) if history else match(necklace, asked)
    except (TooTangled, BrokenHistory) as error:
        return replace(verdict, knot_method=str(error))
    except InputError as error:
        if verdict.valid:  # its edges are far apart, so the fault lies elsewhere
            raise
        kind = "link" if necklace.is_link else "knot"
        return replace(
            verdict, reason=f"{error}; {verdict.reason}", knot_method=f"not a {kind}", md_energy=None
        )
    return with_match(verdict, asked, held)


def with_match(verdict: Verdict, asked: Knot, held: Match) -> Verdict:
    """Add to a verdict on the geometry how the necklace compares with the knot that was asked for."""
    named = replace(verdict, knot=held.found, knot_method=held.found_method)
    return replace(
        named, asked=asked.name, matches=held.same, mirrored=held.mirrored, match_method=held.method
    )
