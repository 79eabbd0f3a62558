"""From a diagram to a fairly short polygon on the cubic lattice, or one for each ring of a link."""

import math
import random
from functools import lru_cache
from itertools import islice, pairwise

import numpy as np
from numpy.typing import NDArray

from models.knots.diagram import Diagram, layers
from models.knots.sweep import Kind, Sweep, sweeps

Site = tuple[int, int, int]

CROSSINGS_PER_SWEEP = 15  # the larger the knot, the more it pays to try several drawings
MOVES_PER_SITE = 20  # takes out the loose loops; shortening in earnest is the annealer's job


def cubic_rings(diagram: Diagram) -> list[NDArray[np.int64]]:
    rings = [np.array(sites, dtype=np.int64) for sites in _short_rings(diagram)]
    corner = np.concatenate(rings).min(axis=0)
    return [sites - corner for sites in rings]


def two_layer_rings(diagram: Diagram) -> list[NDArray[np.int64]]:
    return [np.array(sites, dtype=np.int64) for sites in _flat_rings(diagram)]


@lru_cache(maxsize=64)
def _short_rings(diagram: Diagram) -> list[list[Site]]:
    rings, chance = _flat_rings(diagram), random.Random(0)
    taken = {site for sites in rings for site in sites}
    moves = [MOVES_PER_SITE * len(sites) // len(rings) for sites in rings]
    for _ in rings:  # in turns, as each ring makes room for the others
        for sites, count in zip(rings, moves, strict=True):
            _tighten(sites, count, taken, chance)
    return rings


def _flat_rings(diagram: Diagram) -> list[list[Site]]:
    """Draw the parts of a split diagram side by side."""
    rings: list[list[Site]] = []
    for part in layers(diagram):
        drawings = map(_strokes, islice(sweeps(part), 1 + part.crossings // CROSSINGS_PER_SWEEP))
        left = 1 + max((x for sites in rings for x, _, _ in sites), default=-1)
        rings += [[(x + left, y, z) for x, y, z in sites] for sites in _joined(min(drawings, key=_length))]
    return rings


def _length(strokes: list[list[Site]]) -> float:
    return sum(math.dist(*line) for stroke in strokes for line in pairwise(stroke))


def _strokes(sweep: Sweep) -> list[list[Site]]:
    """Return the corners of pieces of the polygon. Each event is as low as those before it allow."""
    columns = _columns(sweep)
    free_from = [0] * (max(columns.values()) + 1)  # the first row of each column that no event has used
    heads: dict[int, Site] = {}
    strokes = []
    for kind, left, right in sweep.events:
        a, b = columns[left], columns[right]
        y, rows = max(free_from[a : b + 1]), 1 if kind in (Kind.CUP, Kind.CAP) else 2
        free_from[a : b + 1] = [y + rows] * (b + 1 - a)
        if kind is Kind.CUP:
            heads[a], heads[b] = (a, y, 0), (b, y, 0)
            strokes.append([heads[a], heads[b]])
        elif kind is Kind.CAP:
            strokes.append(
                [heads[a], (a, y, heads[a][2]), (b, y, heads[a][2]), (b, y, heads[b][2]), heads[b]]
            )
        else:
            over, under = (a, b) if kind is Kind.LEFT_OVER else (b, a)
            above = [(over, y, heads[over][2]), (over, y, 1), (over, y + 1, 1), (under, y + 1, 1)]
            below = [(under, y, heads[under][2]), (under, y, 0), (under, y + 1, 0), (over, y + 1, 0)]
            strokes += [[heads[over], *above], [heads[under], *below]]
            heads[under], heads[over] = above[-1], below[-1]
    return strokes


def _columns(sweep: Sweep) -> dict[int, int]:
    """Give each lane the least x that keeps it to the right of the lanes beside it."""
    times: dict[int, list[int]] = {}
    for time, (_, *lanes) in enumerate(sweep.events):
        for lane in lanes:
            times.setdefault(lane, []).append(time)
    free_from, columns = [0] * len(sweep.events), {}
    for lane in sweep.lanes:
        start, end = times[lane][0], times[lane][-1] + 1
        columns[lane] = max(free_from[start:end])
        free_from[start:end] = [columns[lane] + 1] * (end - start)
    return columns


def _joined(strokes: list[list[Site]]) -> list[list[Site]]:
    """Return the sites in their order along each closed curve that the strokes make."""
    beside: dict[Site, list[Site]] = {}
    for stroke in strokes:
        for start, end in pairwise(stroke):
            for site, following in pairwise(_line(start, end)):
                beside.setdefault(site, []).append(following)
                beside.setdefault(following, []).append(site)
    rings = []
    for first, *_ in strokes:
        if first in beside:
            sites = [first, beside.pop(first)[0]]
            while sites[-1] != first:
                one, other = beside.pop(sites[-1])
                sites.append(other if one == sites[-2] else one)
            rings.append(sites[:-1])
    return rings


def _line(start: Site, end: Site) -> list[Site]:
    """Return the sites from one to another along an axis."""
    (x, y, z), (a, b, c) = start, end
    dx, dy, dz = (a > x) - (a < x), (b > y) - (b < y), (c > z) - (c < z)
    return [(x + k * dx, y + k * dy, z + k * dz) for k in range(abs(a - x) + abs(b - y) + abs(c - z) + 1)]


def _tighten(sites: list[Site], moves: int, taken: set[Site], chance: random.Random) -> None:
    """Flip corners and cut off U-turns at random. Each move sweeps one empty square, so the knot is kept."""
    for _ in range(moves):
        i = chance.randrange(len(sites))
        a, b, c, d = sites[i - 3], sites[i - 2], sites[i - 1], sites[i]
        opposite = (a[0] + c[0] - b[0], a[1] + c[1] - b[1], a[2] + c[2] - b[2])
        if opposite == d and len(sites) > 4:
            for site in (b, c):
                sites.remove(site)
                taken.remove(site)
        elif opposite not in taken:
            taken.remove(b)
            taken.add(opposite)
            sites[i - 2] = opposite
