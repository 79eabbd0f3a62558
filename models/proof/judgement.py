"""The verdict on a necklace's geometry: measure it, try to prove it, and say why in words."""

import math

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError
from models.geometry import MAX_COORDINATE, edge_distances, neighbours, non_neighbours
from models.md_energy import energy_from_distances
from models.necklace import BOND, TOLERANCE, Necklace
from models.proof.existence import MAX_DISTANCE, Proof, prove, rounding_noise
from models.proof.rounding import distance_text
from models.proof.verdict import Status, Verdict
from models.restraints import height_needed
from models.sites import lattice_sites

MAX_REACH = 1e9  # times the least radius; a float there is good to 1e-7 of it, and the proof allows 1e-4


def judge_geometry(necklace: Necklace, proof: Proof | None = None, height: float | None = None) -> Verdict:
    """Return the verdict with the knot left out. `proof` is one already found for these points."""
    if np.abs(necklace.points).max() > MAX_COORDINATE:
        raise InputError(f"coordinates above {MAX_COORDINATE:g} are too large to measure")
    proof = proof or prove(necklace, height)
    if not proof and (reach := np.abs(necklace.points).max() / necklace.least_radius) > MAX_REACH:
        raise InputError(
            f"a coordinate is {reach:.2g} times the least radius, and beyond the limit of {MAX_REACH:g} "
            "rounding cannot be told from a fault; move the balls to the origin, or even out their sizes"
        )
    status, reason = _ruling(necklace, proof, height)
    pairs, free_radii = non_neighbours(necklace.rings), necklace.has_radii
    distances = edge_distances(necklace.points, pairs, necklace.rings)
    energy = (
        math.inf
        if necklace.is_link or free_radii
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
        height=height,
        on_lattice_spheres=tuple(site + 1 for site in proof.sites) if proof else (),
        rings=necklace.rings,
        free_radii=free_radii,
        inversive_distance=necklace.inversive_distance if free_radii else None,
        inversive_distance_bound=proof.inversive_distance_bound if proof and free_radii else None,
    )


def _ruling(necklace: Necklace, proof: Proof | None, height: float | None) -> tuple[Status, str]:
    faults = " and ".join(_faults(necklace, height))
    if proof:
        distance = distance_text(proof.distance_bound)
        fitting = "" if height is None else f" that fits the height {height}"
        kind = " of balls with these radii" if necklace.has_radii else ""
        reason = f"an exact necklace{kind}{fitting} lies within {distance} of these points, by {proof.method}"
        repair = f"; as given, {faults}, so refinement moved the points by up to {distance}"
        return "proved", reason + (repair if faults else "")
    room = math.inf if height is None else height - height_needed(necklace.points)
    if not faults:
        return "valid", f"valid to {TOLERANCE:g} but not proved: {_obstacle(necklace, room)}"
    if necklace.bond_error <= 2 * MAX_DISTANCE and min(necklace.clearance, room) >= -rounding_noise(necklace):
        faults += f"; rounding may be the cause, but no exact necklace was found within {_reach(necklace)}"
    return "invalid", faults


def _faults(necklace: Necklace, height: float | None) -> list[str]:
    """Name the worst bond, the worst overlap and the height, where they are beyond the tolerance."""
    faults = [_worst_bond(necklace)] if necklace.bond_error > TOLERANCE else []
    if necklace.clearance < -TOLERANCE:
        amount = (
            f"(their inversive distance is {necklace.inversive_distance:.12g}, below 1)"
            if necklace.has_radii
            else f"by {-necklace.clearance:.3g}"
        )
        faults.append(f"{_closest_pair(necklace)} overlap {amount}")
    if height is not None and height_needed(necklace.points) > height + TOLERANCE:
        faults.append(
            f"the spheres need a height of {height_needed(necklace.points):.12g} along z, not {height}"
        )
    return faults


def _worst_bond(necklace: Necklace) -> str:
    bonds = neighbours(necklace.rings)
    spacings = necklace.spacings(bonds)
    worst = bonds[np.abs(spacings - BOND).argmax()]
    length, wanted = math.dist(*necklace.points[worst]), necklace.ball_radii[worst].sum()
    style = ".17g" if f"{length:.12g}" == f"{wanted:.12g}" else ".12g"
    fault = (
        f"the bond between {_named(necklace, worst)} has length {length:{style}} instead of {wanted:{style}}"
    )
    if not necklace.has_radii and min(necklace.bond_error, np.ptp(spacings)) > 2 * MAX_DISTANCE:
        fault += f" (the bonds are unequal, from {spacings.min():.6g} to {spacings.max():.6g})"
    return fault


def _obstacle(necklace: Necklace, room: float) -> str:
    if room < math.inf and prove(necklace):
        return (
            "the spheres touch both planes, so the digits cannot tell whether an exact necklace fits between"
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
