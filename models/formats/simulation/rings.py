"""Puts the atoms of a frame in order: along the bonds, or else molecule by molecule, by their ids."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from models.formats.edges import BREAK, Steps
from models.formats.parsed import Fault, Mark, Parsed, Starts, require_points, starts_from
from models.formats.simulation.boxes import nearest_lengths
from models.formats.simulation.snapshot import Snapshot
from models.geometry import Points, edge_vectors

SAMPLE = 32  # this many atoms show how far it is to the nearest one
SCATTERED = 1.6  # along a chain of beads, the next atom is about as near as the nearest
EVEN = 1.3  # edges within this factor of their median are bonds, however crowded the atoms


def in_order(snapshot: Snapshot) -> Parsed:
    """Return the chains one after another, as they lie in the box."""
    require_points(Parsed(snapshot.positions, snapshot.lines))
    places, notices = _places(snapshot), snapshot.notices
    chains = _along_bonds(snapshot, places) if snapshot.bonds else _by_molecule(snapshot, places)
    rows = [places[atom] for chain in chains for atom in chain]
    if loose := len(places) - len(rows):
        notices += (f"skipped the atoms that have no bond, {loose} of {len(places)}",)
    starts = starts_from([len(chain) for chain in chains])
    points = snapshot.positions[rows]
    residues: Starts = ()
    if snapshot.bonds or snapshot.are_rings or snapshot.are_open:
        mark, bonded = Mark.CLOSED, {frozenset(bond[:2]) for bond in snapshot.bonds}
        opened = [
            not (snapshot.are_rings or frozenset((chain[0], chain[-1])) in bonded)
            and not np.array_equal(part[0], part[-1])
            for chain, part in zip(chains, np.split(points, starts), strict=True)
        ]
    else:
        mark = Mark.MOLECULES if starts or snapshot.is_backbone else Mark.NONE
        parts = np.split(points, starts)
        opened = [snapshot.is_backbone and Steps(part).ends() == BREAK for part in parts]
        doubts = (_doubts_of_order(snapshot, part, chain) for chain, part in zip(chains, parts, strict=True))
        notices += next(filter(None, doubts), ())
        if names := snapshot.residues:
            changes = {k for k in range(1, len(rows)) if names[rows[k]] != names[rows[k - 1]]}
            residues = tuple(sorted(changes | set(starts))) if changes - set(starts) else ()
    return Parsed(
        points,
        [snapshot.lines[row] for row in rows] if snapshot.lines else None,
        notices,
        starts=starts,
        mark=mark,
        opened=frozenset(number for number, is_open in enumerate(opened) if is_open),
        is_frame=True,
        residues=residues,
        box=snapshot.box,
        images=None if snapshot.images is None else snapshot.images[rows],
        radii=None if snapshot.radii is None else snapshot.radii[rows],
        is_free=snapshot.is_free,
        others=None if snapshot.others is None else snapshot.others[rows],
        bond_ratio=snapshot.bond_ratio,
    )


def _places(snapshot: Snapshot) -> dict[int, int]:
    """Return the row of each id."""
    places: dict[int, int] = {}
    for place, atom in enumerate(snapshot.ids or range(1, len(snapshot.positions) + 1)):
        if places.setdefault(atom, place) != place:
            raise Fault(
                f"there are two atoms with the id {atom}", snapshot.lines[place] if snapshot.lines else None
            )
    return places


def _by_molecule(snapshot: Snapshot, places: dict[int, int]) -> list[list[int]]:
    molecules = defaultdict(list)
    for atom in sorted(places):
        molecules[snapshot.molecules[places[atom]] if snapshot.molecules else None].append(atom)
    return list(molecules.values())


def _along_bonds(snapshot: Snapshot, places: dict[int, int]) -> list[list[int]]:
    """Walk each open chain from an end, and each ring from its least id towards the lesser neighbour."""
    neighbours: dict[int, set[int]] = defaultdict(set)
    for first, second, line in snapshot.bonds:
        for atom, other in (first, second), (second, first):
            if atom not in places:
                raise Fault(f"a bond names atom {atom}, which is not in the file", line)
            if atom == other:
                raise Fault(f"a bond joins atom {atom} to itself", line)
            neighbours[atom].add(other)
            if len(neighbours[atom]) > 2:
                raise Fault(f"atom {atom} has a third bond, and a ring has no branches", line)
    chains, left = [], set(neighbours)
    for start in sorted(neighbours, key=lambda atom: (len(neighbours[atom]), atom)):
        chain, ahead = [], {start} & left
        while ahead:
            chain.append(min(ahead))
            left.remove(chain[-1])
            ahead = neighbours[chain[-1]] & left
        if chain:
            chains.append(chain)
    return chains


def _doubts_of_order(snapshot: Snapshot, points: Points, chain: Sequence[int]) -> tuple[str, ...]:
    """Without bonds the order is an assumption, and a wrong one need not leave any edge that stands out."""
    notices: tuple[str, ...] = ()
    if missing := chain[-1] - chain[0] + 1 - len(chain):
        notices += (f"the ids from {chain[0]} to {chain[-1]} leave out {missing}, so atoms may be missing",)
    lengths = np.sort(nearest_lengths(edge_vectors(points), snapshot.box))
    low, typical, high = (lengths[len(lengths) * quarter // 4] for quarter in (1, 2, 3))
    if snapshot.may_be_shuffled and high > EVEN * low:
        raise Fault(
            "the dump has no ids, and its rows do not follow a chain of bonds; dump the column id too"
        )
    if len(points) > 2 and lengths[-1] > EVEN * typical:
        sample = points[:: -(-len(points) // SAMPLE)]
        nearest = [np.partition(nearest_lengths(points - point, snapshot.box), 1)[1] for point in sample]
        if typical > SCATTERED * np.median(nearest):
            notices += (
                "the file has no bonds, and atoms that follow each other are not the nearest: "
                "they may be out of order, or mixed with a solvent",
            )
    return notices
