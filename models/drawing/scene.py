"""A necklace as flat shapes, listed from back to front, for any renderer to paint in that order.

Balls that do not overlap hide each other in the order of their centres' depths, whatever their radii, since
a plane square to the line of centres parts them. Sticks do not: three can each cover the next. So a stick
is cut into pieces with at most one crossing each, and a piece takes its place in the order by its depth at
that very crossing. Among free radii a small ball can lie close to a long stick, so it gets a piece too.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from models.drawing.colours import HIGHLIGHT, Colours, sphere_colours, stick_colours
from models.drawing.marks import Marks
from models.drawing.subject import Subject
from models.drawing.view import Page, Reals, crossings, on_page
from models.errors import InputError
from models.geometry import successors

BALL_AND_STICK, SPACE_FILLING = STYLES = ("ball-and-stick", "space-filling")

# These are for a unit sphere, and scale with its radius. A stick scales with the smaller of its two.
SPHERE_RADIUS = 1.0
BALL_RADIUS = 0.2
SITE_RADIUS = 0.33
STICK_RADIUS = 0.095
OUTLINE = 0.02  # the width of the dark rim, which lies inside the shape
SEAM = 0.03  # pieces of a stick overlap by this, so that no hairline shows between them
STICK_GLOSS = 0.16  # sticks skip this much of the brightest light, so they keep their colour


@dataclass(frozen=True)
class Ball:
    index: int
    depth: float
    colour: Colours
    centre: complex
    radius: float
    outline: float


@dataclass(frozen=True)
class Stick:
    """A piece of edge `index`, from its far end to its near end."""

    index: int
    depth: float
    colour: Colours
    far: complex
    near: complex
    heading: complex  # the unit vector from far to near on the page
    tilt: float  # the sine of its angle to the page, by which its round section shows as an ellipse
    radius: float

    @property
    def glint(self) -> float:
        """Where the light falls across the stick, from -1 on its right to 1 on its left."""
        return (HIGHLIGHT / self.heading).imag

    def strip(self, right: float, left: float, overhang: float = 0) -> Page:
        """Return the outline of the lengthwise strip between two positions across the stick.

        An `overhang` of 1 starts it half a seam early, to hide the frayed end of a strip beneath it.
        """
        across = np.sin(np.linspace(np.arcsin(right), np.arcsin(left), 3 + round(3 * (left - right))))
        far_end = 1j * across - self.tilt * np.sqrt(1 - across**2)
        far_end -= overhang * SEAM / 2 / STICK_RADIUS
        near_end = 1j * np.array([left, right])
        unit = self.radius * self.heading
        return np.concatenate([self.far + unit * far_end, self.near + unit * near_end])


Shape = Ball | Stick


def shapes(seen: Subject, marks: Marks, style: str) -> list[Shape]:
    """Return what to paint, from back to front. `seen` is the necklace in view coordinates."""
    if style not in STYLES:
        raise InputError(f"unknown style {style!r}: use {' or '.join(STYLES)}")
    found: list[Shape] = []
    radii, outlines = SPHERE_RADIUS * seen.ball_radii, OUTLINE * np.minimum(seen.ball_radii, 1)
    if style == BALL_AND_STICK:
        radii = np.where(marks.sites, SITE_RADIUS, BALL_RADIUS) * seen.ball_radii
    if style == BALL_AND_STICK or seen.bond > 2 * SPHERE_RADIUS:  # or nothing would join the spheres
        found += _sticks(seen, radii, stick_colours(seen.rings, marks))
    colours = sphere_colours(seen.rings, marks)
    for index, (x, y, z) in enumerate(seen.points):
        found.append(Ball(index, z, colours[index], complex(x, y), radii[index], outlines[index]))
    return sorted(found, key=lambda shape: shape.depth)


def bounds(seen: Subject, share: float) -> tuple[complex, complex]:
    """Return the lower left and upper right corners of the page that holds this share of every radius."""
    centres, margins = seen.points[:, :2], share * seen.ball_radii[:, None]
    return complex(*(centres - margins).min(axis=0)), complex(*(centres + margins).max(axis=0))


def _sticks(necklace: Subject, radii: Reals, colours: Colours) -> Iterator[Stick]:
    seen, met, page, scales = necklace.points, crossings(necklace), on_page(necklace), necklace.ball_radii
    for edge, following in enumerate(successors(necklace.rings)):
        far, near, along = edge, following, met.along[met.edges == edge]
        if seen[far, 2] > seen[near, 2]:
            far, near, along = near, far, 1 - along
        step = seen[near] - seen[far]
        length, origin, run = float(np.linalg.norm(step)), complex(*seen[far, :2]), complex(*step[:2])
        scale = min(scales[far], scales[near])
        if abs(run) < OUTLINE * scale:  # seen end on, behind its own ball
            continue
        radius = STICK_RADIUS * scale
        if necklace.has_radii:
            passed = _passed_at((page - origin) / run, (radii + radius) / abs(run))
            along = np.concatenate([along, [t for ball, t in passed if ball not in (far, near)]])
        emerges = np.sqrt(radii[far] ** 2 - radius**2) / length
        for start, anchor, end in _pieces(along):
            start, end = max(start, emerges), min(end + SEAM * scale / abs(run), 1)
            if start < end:
                depth = seen[far, 2] + anchor * step[2]
                ends = origin + start * run, origin + end * run
                yield Stick(edge, depth, colours[edge], *ends, run / abs(run), step[2] / length, radius)


def _passed_at(centres: Page, reach: Reals) -> Iterator[tuple[int, float]]:
    """Yield each ball that is within reach of the segment from 0 to 1, and the place nearest to it."""
    places = np.clip(centres.real, 0, 1)
    for ball in np.flatnonzero(np.abs(centres - places) < reach):
        yield int(ball), places[ball]


def _pieces(crossed_at: Reals) -> Iterator[tuple[float, float, float]]:
    """Cut [0, 1] into (start, anchor, end): one piece round each crossing, none far from its anchor."""
    if not len(crossed_at):
        return iter([(0.0, 0.5, 1.0)])
    spare = [t for t in (0.2, 0.5, 0.8) if np.abs(crossed_at - t).min() > 0.35]
    anchors = np.sort([*crossed_at, *spare])
    cuts = [0.0, *(anchors[1:] + anchors[:-1]) / 2, 1.0]
    return zip(cuts[:-1], anchors, cuts[1:], strict=True)
