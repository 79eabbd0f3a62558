"""Painting a scene with matplotlib.

Matplotlib has no gradients, so a shape is shaded with nested flat layers. These stay true vectors in SVG
and PDF, and use no transparency, which some journals refuse.
"""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, PolyCollection
from matplotlib.path import Path
from matplotlib.transforms import AffineDeltaTransform

from models.drawing.colours import HIGHLIGHT, RIM, lit, tinted
from models.drawing.scene import OUTLINE, STICK_GLOSS, STICK_RADIUS, Ball, Shape, Stick
from models.geometry import Points
from solvers.pictures.vessels import COLOUR, GLASS, Stage

LAYERS_PER_UNIT = 40  # of a sphere's radius: the steps are too faint to see in print
LAYERED_RADII = (0.1, 3.0)  # a ball outside this range has as many layers as one at its end
STICK_LAYERS = 4
STICK_SHADE = 0.8  # the light at a stick's sides, as a distance from the glint


def paint(axes: Axes, shapes: Sequence[Shape], origin: complex, fineness: int = 1) -> None:
    """Paint the shapes in order about `origin`, with `fineness` times the usual number of layers."""
    for _, group in groupby(shapes, key=lambda shape: shape.radius if isinstance(shape, Ball) else None):
        run = list(group)
        balls = [shape for shape in run if isinstance(shape, Ball)]
        sticks = [shape for shape in run if isinstance(shape, Stick)]
        layers = _balls(axes, balls, origin, fineness) if balls else _sticks(sticks, origin, fineness)
        layers.set(linewidth=0, edgecolor="none", clip_on=False, snap=False)
        axes.add_collection(layers, autolim=False)


def paint_container(axes: Axes, stage: Stage, centres: Points, origin: complex) -> None:
    """Paint the glass and the far wires under the necklace, and the near wires over it."""
    if not stage.wires:
        return
    shift = origin.real, origin.imag
    pieces = np.vstack([np.stack([wire[:-1], wire[1:]], axis=1) for wire in stage.wires])
    gaps = pieces.mean(axis=1)[:, None] - centres
    is_near = gaps[range(len(gaps)), np.hypot(gaps[..., 0], gaps[..., 1]).argmin(axis=1), 2] > 0
    layers = [
        PolyCollection([each[:, :2] + shift for each in stage.outlines], color=GLASS, linewidth=0, zorder=0),
        *(
            LineCollection(list(pieces[which, :, :2] + shift), color=COLOUR, linewidth=0.6, zorder=order)
            for which, order in ((~is_near, 0.5), (is_near, 1.5))
        ),
    ]
    for layer in layers:
        layer.set(clip_on=False, snap=False, capstyle="round")
        axes.add_collection(layer, autolim=False)


def _balls(axes: Axes, balls: Sequence[Ball], origin: complex, fineness: int) -> PathCollection:
    """Shade balls of one radius with discs that shrink towards the glint. A file holds each disc once."""
    radius = balls[0].radius
    inner = radius - balls[0].outline
    layers = round(fineness * LAYERS_PER_UNIT * np.clip(radius, *LAYERED_RADII))
    distances = np.linspace(1, 0, layers, endpoint=False)
    middles = inner * HIGHLIGHT * (1 - distances)
    discs = [Path.circle((m.real, m.imag), inner * d) for m, d in zip(middles, distances, strict=True)]
    centres = np.repeat([origin + ball.centre for ball in balls], len(discs) + 1)
    shades = distances - distances[-1] / 2
    return PathCollection(
        [Path.circle((0, 0), radius), *discs],
        facecolors=np.vstack([[tinted(ball.colour, RIM), *lit(ball.colour, shades)] for ball in balls]),
        offsets=np.column_stack([centres.real, centres.imag]),
        offset_transform=axes.transData,
        transform=AffineDeltaTransform(axes.transData),  # type: ignore[arg-type]  # linear axes are affine
    )


def _sticks(sticks: Sequence[Stick], origin: complex, fineness: int) -> PolyCollection:
    """Shade sticks with strips that narrow towards the glint."""
    inner = 1 - OUTLINE / STICK_RADIUS
    widths = np.linspace(1, 0, fineness * STICK_LAYERS, endpoint=False)
    shades = np.linspace(STICK_SHADE, STICK_GLOSS, len(widths))
    outlines, colours = [], []
    for stick in sticks:
        middles = stick.glint * (1 - widths)
        outlines.append(stick.strip(-1, 1))
        for layer, (middle, width) in enumerate(zip(middles, inner * widths, strict=True), start=1):
            outlines.append(stick.strip(middle - width, middle + width, layer / len(widths)))
        colours += [tinted(stick.colour, RIM), *lit(stick.colour, shades)]
    placed = [origin + outline for outline in outlines]
    return PolyCollection([np.column_stack([p.real, p.imag]) for p in placed], facecolors=colours)
