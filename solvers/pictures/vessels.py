"""The containers of a verdict as wires round its necklace, and a view in which they can be made out."""

from dataclasses import dataclass

import numpy as np

from models.conditions.built_in import AXES, Container
from models.drawing.view import PAIR_BUDGET, Reals, best_rotation, centred, clutter
from models.geometry import Points
from models.necklace import BOND, TOLERANCE, Necklace
from models.proof import Verdict

COLOUR, GLASS = "#7f92a8", "#eef3f8"
SEGMENTS = 72  # of each wire
OVERHANG = 0.5  # by which what is endless is drawn past the spheres
ROOMIEST = 3  # times the necklace's size; in a larger container it would be a speck, so that is only named
# The parts along z of the line of sight. A tube is seen from the side, and two planes from half above.
ALONG_TUBE, ACROSS_PLANES = (0.15, 0.25, 0.35), (0.45, 0.55, 0.65)
MOST_TURNS = 90


@dataclass(frozen=True)
class Stage:
    """The rotation to draw a necklace in, and what surrounds it, in the coordinates that `turned` gives."""

    rotation: Reals
    wires: list[Points]
    outlines: list[Points]  # of the pieces of glass, as they show from the front


def staged(necklace: Necklace, verdict: Verdict | None) -> Stage:
    points = necklace.points
    largest = ROOMIEST * (float(np.linalg.norm(np.ptp(centred(points), axis=0))) + BOND)
    sizes = {name: size for name in AXES if (size := getattr(verdict, name, None)) and size <= largest}
    if not sizes:
        return Stage(best_rotation(necklace), [], [])
    rotation, wires, outlines = _rotation(necklace, sizes), [], []
    middles = {name: _middle(Container(name, size), necklace) for name, size in sizes.items()}
    low, high = points.min(axis=0) - 1 - OVERHANG, points.max(axis=0) + 1 + OVERHANG
    if "cavity" in sizes:
        circle = _circle(sizes["cavity"] / 2)
        wires += [middles["cavity"] + np.roll(circle, axis, axis=1) for axis in range(3)]
        outlines += [middles["cavity"] + circle @ rotation]
        wires += outlines
    if "height" in sizes:
        low[2], high[2] = middles["height"][2] + sizes["height"] / 2 * np.array([-1, 1])
        steps = np.linspace(0, 4, SEGMENTS + 1)
        x = np.interp(steps, range(5), [low[0], high[0], high[0], low[0], low[0]])
        y = np.interp(steps, range(5), [low[1], low[1], high[1], high[1], low[1]])
        planes = [np.column_stack([x, y, np.full_like(x, z)]) for z in (low[2], high[2])]
        wires, outlines = wires + planes, outlines + planes
    if "tube" in sizes:
        first, last = (middles["tube"] + _circle(sizes["tube"] / 2, z) for z in (low[2], high[2]))
        side = sizes["tube"] / 2 * np.cross(rotation[2], (0, 0, 1)) / np.hypot(*rotation[2, :2])
        axis = middles["tube"] + np.linspace((0, 0, low[2]), (0, 0, high[2]), SEGMENTS)
        wires += [first, last, axis + side, axis - side]
        outlines += [first, last, np.vstack([axis + side, axis[::-1] - side])]
    middle = points.mean(axis=0)
    return Stage(rotation, *([(each - middle) @ rotation.T for each in kind] for kind in (wires, outlines)))


def _middle(container: Container, necklace: Necklace) -> Points:
    fits_as_it_lies = container.values(necklace).min() >= -TOLERANCE
    return np.zeros(3) if fits_as_it_lies else container.middle(necklace.points)


def _rotation(necklace: Necklace, sizes: dict[str, float]) -> Reals:
    """Take the clearest view in which two planes lie level, or else a tube does."""
    if "tube" not in sizes and "height" not in sizes:
        return best_rotation(necklace)
    count = int(np.clip(PAIR_BUDGET // necklace.spheres**2 // 3, 1, MOST_TURNS))
    rises = ACROSS_PLANES if "height" in sizes else ALONG_TUBE
    directions = np.vstack([_circle(np.sqrt(1 - z**2), z, count)[1:] for z in rises])
    towards = directions[clutter(centred(necklace.points), necklace.rings, directions).argmin()]
    across = np.cross((0, 0, 1), towards) / np.hypot(*towards[:2])
    along = np.cross(towards, across)
    return np.array([across, along, towards] if "height" in sizes else [along, -across, towards])


def _circle(radius: float, z: float = 0, count: int = SEGMENTS) -> Points:
    turns = np.linspace(0, 2 * np.pi, count + 1)
    return np.column_stack([radius * np.cos(turns), radius * np.sin(turns), np.full_like(turns, z)])
