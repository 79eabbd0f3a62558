"""Choosing the direction from which a knot is easiest to read.

In view coordinates x points right, y up and z at the reader. Only proper rotations are used, so a
picture never shows the mirror image. Positions on the page are complex numbers, x + iy.
"""

from dataclasses import dataclass
from typing import cast

import numpy as np
from numpy.typing import NDArray

from models.drawing.subject import AnySubject, Subject
from models.errors import InputError
from models.geometry import Points, Rings, non_neighbours, successors

Reals = NDArray[np.float64]
Page = NDArray[np.complex128]

ELBOW_ROOM = 0.75  # a vertex or crossing is clear of other strands beyond this: a ball, a stick and a gap
COVERED = 0.33  # nearer than this, a ball and a stick run together on the page
COVER_COST = 2.0  # for a vertex right on a strand, where it may hide a crossing
CROSSING_COST = 0.9  # so an extra crossing is better than a hidden one
DEPTH_COST = 1.0  # for the share of the spread that is lost in depth; it settles ties between clear views
MAX_DIRECTIONS = 600  # six degrees apart on the half sphere
PAIR_BUDGET = 1_000_000  # vertex-edge pairs in the first sweep, so that long chains try fewer directions
FINALISTS = 6
MAX_EXTENT = 1e6  # far beyond any necklace; squares of much larger numbers overflow
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


@dataclass(frozen=True)
class Crossings:
    """Where edges cross on the page. Each row has two edges, and how far along each (0 to 1) they meet."""

    edges: NDArray[np.intp]
    along: Reals


def centred(points: Points) -> Points:
    if np.abs(points / 2 - points[0] / 2).max() > MAX_EXTENT / 2:
        raise InputError(f"cannot draw spheres of radius 1 whose centres lie over {MAX_EXTENT:,.0f} apart")
    offsets = points - points[0]
    return offsets - offsets.mean(axis=0)


def turned(necklace: AnySubject, rotation: Reals) -> AnySubject:
    """Return the necklace centred and turned. Free radii have no unit, so their geometric mean is made 1."""
    radii = necklace.ball_radii
    if radii.max() > MAX_EXTENT * radii.min():
        raise InputError(f"cannot draw balls whose radii differ by a factor of over {MAX_EXTENT:,.0f}")
    if (factor := np.exp(-np.log(radii).mean())) != 1:
        necklace = type(necklace)(necklace.points * factor, necklace.rings, radii * factor)
    return necklace.moved_to(centred(necklace.points) @ rotation.T)


def in_best_view(necklace: AnySubject) -> AnySubject:
    """Return the necklace centred and turned to its most readable view."""
    return turned(necklace, best_rotation(necklace))


def best_rotation(necklace: Subject, most_directions: int = MAX_DIRECTIONS) -> Reals:
    """Return the rotation whose rows are right, up and towards the reader, with the long side level."""
    points, rings = turned(necklace, np.eye(3)).points, necklace.rings
    count = int(np.clip(PAIR_BUDGET // len(points) ** 2, 2, most_directions))
    directions = _half_sphere(count)
    costs = clutter(points, rings, directions)
    if count > 10 * FINALISTS:
        spacing = np.sqrt(2 * np.pi / count)
        for keep, radius in [(FINALISTS, spacing / 2), (2, spacing / 5)]:
            directions = np.vstack([_around(d, radius) for d in directions[np.argsort(costs)[:keep]]])
            costs = clutter(points, rings, directions)
    towards = directions[np.argmin(costs)]
    axis = _page_axes(towards[None])[0]
    axis *= np.exp(-0.5j * np.angle(((points @ axis) ** 2).sum()))
    return np.array([axis.real, axis.imag, towards])


def clutter(points: Points, rings: Rings, directions: Points) -> Reals:
    """Score each direction, lower being clearer: crossings, whatever crowds them, and foreshortening."""
    batch = max(1, 50_000 // len(points) ** 2)  # small enough to stay in the processor's cache
    pages = cast(Page, (_page_axes(directions) @ points.T).astype(np.complex64))  # ample for a score
    batches = np.split(pages, range(batch, len(pages), batch))
    costs = np.concatenate(
        [_vertex_clutter(part, rings) + _crossing_clutter(part, rings) for part in batches]
    )
    return costs + DEPTH_COST * (points @ directions.T).var(axis=0) / (points.var(axis=0).sum() + 1e-12)


def on_page(seen: Subject) -> Page:
    return seen.points[:, 0] + 1j * seen.points[:, 1]


def crossings(seen: Subject) -> Crossings:
    """Return the crossings of a necklace that is in view coordinates."""
    _, edges, along = _meetings(on_page(seen)[None], seen.rings)
    return Crossings(edges, along)


def _meetings(pages: Page, rings: Rings) -> tuple[NDArray[np.intp], NDArray[np.intp], Reals]:
    """Solve p + s u = q + t v for all edge pairs on each page; return page, pair and (s, t) of the hits."""
    pairs = non_neighbours(rings)
    steps = pages[:, successors(rings)] - pages
    u, v = steps[:, pairs[:, 0]].conj(), steps[:, pairs[:, 1]]
    gap = pages[:, pairs[:, 1]] - pages[:, pairs[:, 0]]
    with np.errstate(all="ignore"):  # parallel edges give no number, and so no hit
        area = (u * v).imag
        s, t = (gap.conj() * v).imag / area, -(u * gap).imag / area
    page, pair = np.nonzero((s >= 0) & (s < 1) & (t >= 0) & (t < 1))
    return page, pairs[pair], np.column_stack([s[page, pair], t[page, pair]])


def _vertex_clutter(pages: Page, rings: Rings) -> Reals:
    steps = (pages[:, successors(rings)] - pages)[:, None, :]
    x, y = (each[:, :, None] - each[:, None, :] for each in (pages.real, pages.imag))
    run, rise = steps.real.copy(), steps.imag.copy()
    along = np.clip((x * run + y * rise) / (run**2 + rise**2 + 1e-12), 0, 1)
    distances = np.sqrt((x - along * run) ** 2 + (y - along * rise) ** 2)
    crowding = _crowding(distances) + COVER_COST * np.maximum(1 - distances / COVERED, 0)
    vertex = np.arange(pages.shape[1])
    crowding[:, vertex, vertex] = crowding[:, successors(rings), vertex] = 0
    return crowding.sum(axis=(1, 2))


def _crossing_clutter(pages: Page, rings: Rings) -> Reals:
    page, edges, along = _meetings(pages, rings)
    first = edges[:, 0]
    start, end = pages[page, first], pages[page, successors(rings)[first]]
    spots = start + along[:, 0] * (end - start)
    counts = np.bincount(page, minlength=len(pages))
    place = np.arange(len(page)) - (counts.cumsum() - counts)[page]
    is_kept = place < pages.shape[1]  # a tangle with more crossings is unreadable anyway
    table = np.full((len(pages), min(counts.max(), pages.shape[1])), np.nan, pages.dtype)
    table[page[is_kept], place[is_kept]] = spots[is_kept]
    crowding = _crowding(np.abs(table[:, :, None] - table[:, None, :])).sum(axis=(1, 2))
    return CROSSING_COST * counts + (crowding - np.minimum(counts, pages.shape[1])) / 2


def _crowding(distances: Reals) -> Reals:
    return np.fmax(1 - distances / ELBOW_ROOM, 0) ** 2  # none where a distance is NaN


def _page_axes(directions: Points) -> Page:
    """Return right + i up for each direction, such that right, up and the direction are right-handed."""
    right = np.cross(np.eye(3)[np.abs(directions).argmin(axis=1)], directions)
    right /= np.linalg.norm(right, axis=1, keepdims=True)
    return right + 1j * np.cross(directions, right)


def _half_sphere(count: int) -> Points:
    """Spread directions evenly over z > 0; the view from behind has the same crossings."""
    step = np.arange(count) + 0.5
    height, turn = step / count, step * GOLDEN_ANGLE
    ring = np.sqrt(1 - height**2)
    return np.column_stack([ring * np.cos(turn), ring * np.sin(turn), height])


def _around(direction: Reals, radius: float) -> Points:
    turns = np.exp(2j * np.pi * np.arange(8) / 8)[:, None]
    ring = direction + radius * (turns * _page_axes(direction[None])).real
    return np.vstack([direction, ring / np.linalg.norm(ring, axis=1, keepdims=True)])
