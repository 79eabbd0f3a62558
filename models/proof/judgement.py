"""The verdict on a necklace's geometry: measure it, try to prove it, and say why in words."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from models.conditions.condition import Condition
from models.errors import InputError
from models.geometry import MAX_COORDINATE, edge_distances, neighbours, non_neighbours
from models.md_energy import energy_from_distances
from models.necklace import BOND, TOLERANCE, Necklace
from models.proof.existence import MAX_DISTANCE, Proof, prove, rounding_miss, rounding_noise
from models.proof.rounding import distance_text
from models.proof.verdict import Status, Verdict, digest_of
from models.restraints import Restraints
from models.sites import lattice_sites

MAX_REACH = 1e9  # times the least radius; a float there is good to 1e-7 of it, and the proof allows 1e-4


def judge_geometry(
    necklace: Necklace, proof: Proof | None = None, conditions: Sequence[Condition] = ()
) -> Verdict:
    """Return the verdict with the knot left out. `proof` is one already found for these points."""
    if np.abs(necklace.points).max() > MAX_COORDINATE:
        raise InputError(f"coordinates above {MAX_COORDINATE:g} are too large to measure")
    restraints = Restraints(tuple(conditions), necklace.bond_ratio)
    proof = proof or prove(necklace, conditions)
    if not proof and (reach := np.abs(necklace.points).max() / necklace.least_radius) > MAX_REACH:
        raise InputError(
            f"a coordinate is {reach:.2g} times the least radius, and beyond the limit of {MAX_REACH:g} "
            "rounding cannot be told from a fault; move the balls to the origin, or even out their sizes"
        )
    status, reason = _ruling(necklace, proof, conditions)
    pairs, free_radii = non_neighbours(necklace.rings), necklace.has_radii
    distances = edge_distances(necklace.points, pairs, necklace.rings)
    energy = (
        math.inf
        if necklace.is_link or free_radii or necklace.bond_ratio != 1
        else energy_from_distances(necklace.points, pairs, distances)
    )
    return Verdict(
        status,
        reason,
        necklace.spheres,
        necklace.bond_error,
        necklace.clearance,
        len(necklace.contacts()),
        float(distances.min(initial=math.inf)),
        proof.clearance_bound if proof else None,
        proof.distance_bound if proof else None,
        md_energy=energy if math.isfinite(energy) else None,
        on_lattice_spheres=tuple(site + 1 for site in proof.sites) if proof else (),
        rings=necklace.rings,
        free_radii=free_radii,
        inversive_distance=necklace.inversive_distance if free_radii else None,
        inversive_distance_bound=proof.inversive_distance_bound if proof and free_radii else None,
        conditions=tuple(each.label for each in restraints.own),
        digest=digest_of(necklace),
        **restraints.sizes,  # type: ignore[arg-type]
    )


def _ruling(necklace: Necklace, proof: Proof | None, conditions: Sequence[Condition]) -> tuple[Status, str]:
    faults = " and ".join(_faults(necklace, conditions))
    if proof:
        distance = distance_text(proof.distance_bound)
        asked = Restraints(tuple(conditions), necklace.bond_ratio).words
        fitting = f" that fits the {' and the '.join(asked)}" if asked else ""
        kind = " of balls with these radii" if necklace.has_radii else ""
        reason = f"an exact necklace{kind}{fitting} lies within {distance} of these points, by {proof.method}"
        repair = f"; as given, {faults}, so refinement moved the points by up to {distance}"
        return "proved", reason + (repair if faults else "")
    if not faults:
        return "valid", f"valid to {TOLERANCE:g} but not proved: {_obstacle(necklace, conditions)}"
    is_near = necklace.bond_error <= 2 * MAX_DISTANCE and necklace.clearance >= -rounding_noise(necklace)
    if is_near and all(each.missed_by(necklace) <= rounding_miss(necklace, each) for each in conditions):
        faults += f"; rounding may be the cause, but no exact necklace was found within {_reach(necklace)}"
    return "invalid", faults


def _faults(necklace: Necklace, conditions: Sequence[Condition]) -> list[str]:
    """Name the worst bond, the worst overlap and each condition, where they are beyond the tolerance."""
    faults = [_worst_bond(necklace)] if necklace.bond_error > TOLERANCE else []
    if necklace.clearance < -TOLERANCE:
        amount = (
            f"(their inversive distance is {necklace.inversive_distance:.12g}, below 1)"
            if necklace.has_radii
            else f"by {-necklace.clearance:.3g}"
        )
        faults.append(f"{_closest_pair(necklace)} overlap {amount}")
    return faults + [each.fault(necklace) for each in Restraints(tuple(conditions)).missed(necklace)]


def _worst_bond(necklace: Necklace) -> str:
    bonds = neighbours(necklace.rings)
    spacings = necklace.spacings(bonds)
    worst = bonds[np.abs(spacings - necklace.bond).argmax()]
    length, wanted = (
        math.dist(*necklace.points[worst]),
        necklace.ball_radii[worst].sum() * necklace.bond_ratio,
    )
    style = ".17g" if f"{length:.12g}" == f"{wanted:.12g}" else ".12g"
    fault = (
        f"the bond between {_named(necklace, worst)} has length {length:{style}} instead of {wanted:{style}}"
    )
    if not necklace.has_radii and min(necklace.bond_error, np.ptp(spacings)) > 2 * MAX_DISTANCE:
        fault += f" (the bonds are unequal, from {spacings.min():.6g} to {spacings.max():.6g})"
    return fault


def _obstacle(necklace: Necklace, conditions: Sequence[Condition]) -> str:
    if conditions and prove(necklace):
        undecided = next((each for each in conditions if not prove(necklace, [each])), conditions[0])
        return (
            f"the {undecided.phrase} is met with no room to spare, so the digits cannot tell whether an "
            "exact necklace meets it; polishing may make room"
        )
    if necklace.clearance > TOLERANCE:
        return (
            f"no refinement both stays within {_reach(necklace)} and keeps {_closest_pair(necklace)} apart "
            f"(clearance {necklace.clearance:.3g})"
        )
    touching = necklace.pairs_within(BOND + 2 * TOLERANCE)
    sites = lattice_sites(necklace.points) & (not necklace.has_radii)
    touching = touching[~sites[touching].all(axis=1)]
    if not len(touching):
        return "the spheres off the lattice could not be given exact bonds between those on it"
    others = f" (one of {len(touching)} such pairs)" if len(touching) > 1 else ""
    where = (
        f"are not both among the {sites.sum()} on the FCC lattice"
        if sites.any()
        else "the points are not a lattice polygon"
    )
    return (
        f"{_named(necklace, touching[0])} touch{others} and {where}, so the digits "
        "cannot tell a contact from a tiny overlap; polishing may open a gap that can be proved"
    )


def _closest_pair(necklace: Necklace) -> str:
    return _named(necklace, necklace.pairs_within(necklace.least_distance)[0])


def _named(necklace: Necklace, pair: NDArray[np.intp]) -> str:
    return f"{necklace.noun} {pair[0] + 1} and {pair[1] + 1}"


def _reach(necklace: Necklace) -> str:
    return f"{MAX_DISTANCE * necklace.least_radius:.3g}"
