"""Searches a list of points for the parts of it that close up, as rings or frames do."""

from collections.abc import Sequence
from heapq import heappop, heappush
from itertools import chain, pairwise

import numpy as np

from models.errors import PearlsError
from models.formats.dividing import is_saved_link
from models.formats.edges import ALIKE, BOND, FEW, JUMP, Steps
from models.formats.parsed import Parsed, sizes_from
from models.geometry import MAX_RINGS, Points, Rings, edge_vectors, median, split_rings, successors

MOST_WAYS = 3  # that are worth a place in a message
MOST_STARTS = 1000  # to try between two breaks; only a dense globule has more
OVERLAID = 0.5  # of a bond: points that come this near are one bead at two times
APART = 0.8  # of a bond: the rings of a link, even of a near miss, come no nearer
TORUS_HARMONICS = 5  # in the squared lengths of a torus knot's edges
ROUNDED = 1e-8  # of a bond
EXACT = 1e-3  # of how far a point has moved between blocks: a rule that holds so well is no chance
SMOOTH = 0.8  # a curve in which every bend has a greater cosine was drawn, and not simulated


def links_in(steps: Steps) -> list[Rings]:
    """Return rings that do without the steps that leave a lattice, or without the longest if it is stray."""
    bonds, longest, count = steps.bonds, int(steps.lengths.argmax()), len(steps.points)
    sizes = sizes_from(tuple(place for place in steps.lattice[1] if place < count), count)
    ends = np.cumsum(sizes)
    found = [sizes] if count > min(sizes) >= 3 and steps.are_in_line(ends - sizes, ends - 1).all() else []
    if bonds.grade(steps.lengths[longest]) == BOND:
        return found
    return list(dict.fromkeys(found + rings_that_close(steps, [*steps.breaks, longest + 1])))


def close_up(steps: Steps, sizes: Rings) -> bool:
    ends = np.cumsum(sizes)
    return bool(steps.could_bond(ends - sizes, ends - 1).all())


def rings_that_close(steps: Steps, cuts: Sequence[int]) -> list[Rings]:
    """Return some ways to part the points into rings, the fewest first. One starts at each cut."""
    pieces = []
    for start, end in pairwise(sorted({0, *cuts, len(steps.points)})):
        if not (ways := _ways(steps, start, end)):
            return []
        pieces.append(ways)
    best = [ways[0] for ways in pieces]
    others = ([*best[:k], way, *best[k + 1 :]] for k, ways in enumerate(pieces) for way in ways[1:])
    found = (tuple(chain(*choice)) for choice in chain([best], others))
    return [sizes for sizes, _ in zip(found, range(MOST_WAYS), strict=False) if len(sizes) > 1]


def _ways(steps: Steps, start: int, end: int) -> list[Rings]:
    ways: dict[int, list[Rings]] = {start: [()]}  # to part the points before each place
    waiting = [start]
    for _ in range(MOST_STARTS):
        if not waiting or (first := heappop(waiting)) == end:
            break
        lasts = np.arange(first + 2, end)
        for ahead in (lasts[steps.could_bond(first, lasts)][-MOST_STARTS:] + 1).tolist():
            if ahead not in ways:
                heappush(waiting, ahead)
            longer = [(*way, ahead - first) for way in ways[first]]
            ways[ahead] = sorted(ways.get(ahead, []) + longer, key=len)[:MOST_WAYS]
    return ways.get(end, [])


def equal_blocks(steps: Steps) -> list[Rings]:
    """Return the ways to cut the points into equal blocks that could be frames.

    Blocks that each lie on the one before settle it, unless they are the turns of one regular polygon.
    Otherwise the longest step and the breaks lie between blocks, which all close up or all end in a break.
    """
    count, bonds = len(steps.points), steps.bonds
    sizes = np.arange(3, count // 2 + 1 if count >= FEW else 0)
    longest = int(steps.lengths.argmax()) + 1
    is_stray, near = bonds.grade(steps.lengths[longest - 1]) != BOND, OVERLAID * median(steps.lengths)
    sizes, found = sizes[count % sizes == 0], []
    for size in (sizes if is_stray else sizes[steps.between(0, sizes) < near]).tolist():
        blocks, places = (size,) * (count // size), np.arange(count - size)
        is_between = is_stray and not any(place % size for place in (longest, *steps.breaks))
        if steps.between(places, places + size).mean() < near:
            return [blocks] if is_stray or _has_seams(steps, blocks) else []
        if is_between and (close_up(steps, blocks) or len(steps.breaks) == len(blocks) - 1):
            found.append(blocks)
    return found


def _has_seams(steps: Steps, blocks: Rings) -> bool:
    """Whether the steps from block to block could be leaps in time, and not edges like the rest.

    They are edges if all steps keep to one exact rule: they are equal, repeat by a symmetry, or have few
    harmonics, as those of a torus knot do. A leap breaks such a rule by about as much as its point has moved.
    """
    lengths, count = steps.lengths, len(steps.points)
    own, unit = steps.between(np.arange(count), successors(blocks)), lengths.mean()
    if any(each.max() <= ALIKE * each.min() for each in (lengths, own)):  # which are the more equal?
        return bool(np.ptp(own) <= 2 * np.ptp(lengths) + ROUNDED * unit)
    periods = (period for period in range(2, count // 2 + 1) if not count % period)
    misfits = [np.abs(lengths - np.roll(lengths, period)).max() for period in periods]
    harmonics = np.sort(np.abs(np.fft.fft(lengths**2)))[::-1] / (2 * unit)
    misfits.append(harmonics[max(TORUS_HARMONICS, (count - 1) // 2)])
    firsts = np.arange(0, count, blocks[0])
    return bool(min(misfits) >= EXACT * steps.between(firsts, np.roll(firsts, 1)).min())


def hang_together(parsed: Parsed) -> bool:
    """Whether lists between empty rows are laid out as a link is saved, and as frames hardly are.

    They keep clear of each other. They are smooth curves that are linked, or else a necklace whose rings lie
    side by side or about the origin, as a run leaves them. Two frames of a coil are often linked by chance.
    """
    from models.knots import identify

    points, sizes = parsed.points, parsed.sizes
    rings, edges = split_rings(points, sizes), edge_vectors(points, sizes)
    lengths, ahead = np.linalg.norm(edges, axis=1), successors(sizes)
    is_necklace = is_saved_link(parsed)
    is_smooth = ((edges * edges[ahead]).sum(axis=1) >= SMOOTH * lengths * lengths[ahead]).all()
    if len(rings) > MAX_RINGS or not (is_necklace or is_smooth):
        return False
    gaps, bond = _gaps(rings), median(lengths)
    least = bond if parsed.radii is None else 2 * parsed.radii.min()
    if gaps[np.triu_indices(len(rings), 1)].min() < APART * least:
        return False
    if is_necklace:
        is_side_by_side = np.linalg.matrix_power(gaps <= JUMP * bond, len(rings)).all()
        return bool(is_side_by_side or np.linalg.norm(points.mean(axis=0)) <= bond)
    try:
        return len(identify(rings).parts) == 1
    except PearlsError:
        return False


def _gaps(rings: list[Points]) -> Points:
    """Return the least distance between the points of each two rings."""
    from scipy.spatial import KDTree

    return np.array([[tree.query(ring)[0].min() for ring in rings] for tree in map(KDTree, rings)])
