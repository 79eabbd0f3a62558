"""The colours of spheres and the light that falls on them. A colour is red, green, blue from 0 to 1."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from models.drawing.marks import Marks
from models.geometry import Rings, split_rings

Colours = NDArray[np.float64]


def _rgb(code: str) -> Colours:
    return np.array(list(bytes.fromhex(code))) / 255


# From the first sphere to the last. The ends differ, so the closing bond can be found.
SPECTRUM = np.array(
    [_rgb(code) for code in ("6850be", "387ee2", "26b8cc", "54c46e", "f0d642", "f89434", "e24860")]
)
# One for each ring of a link. Each after the third was picked to lie far in CIELAB from those before it,
# for normal sight and all three kinds of dichromacy at once.
RING_CODES = "2f6fd0 f0a020 30a080 901020 f0c0e0 801070 a0f080 708010 d0e0b0 f090f0 c09060 9070a0"
RING_COLOURS = np.array([_rgb(code) for code in RING_CODES.split()])
RING_TINTS = (
    -0.06,
    0.14,
)  # a ring pales from its first sphere to its last, by too little to pass for another
ALARM = _rgb("e81820")
MUTED = _rgb("c8cdd4")

HIGHLIGHT = -0.34 + 0.40j  # where the light glints on a unit disc: up and to the left
# (distance from the glint as a share of the way to the rim, mix with white if positive or black if negative)
LIGHT = ((0.0, 0.72), (0.14, 0.48), (0.34, 0.14), (0.52, -0.04), (0.74, -0.22), (0.9, -0.38), (1.0, -0.52))
RIM = -0.68  # the thin outline that parts a shape from one of like colour behind it


def index_colours(rings: Rings) -> Colours:
    """Run through the spectrum along a knot, and through tints of one colour along each ring of a link."""
    if len(rings) > 1:
        ramps = zip(RING_COLOURS, rings, strict=False)
        return np.vstack([tinted(colour, np.linspace(*RING_TINTS, size)) for colour, size in ramps])
    (count,) = rings
    anchors = np.linspace(0, count - 1, len(SPECTRUM))
    return np.column_stack([np.interp(np.arange(count), anchors, channel) for channel in SPECTRUM.T])


def sphere_colours(rings: Rings, marks: Marks) -> Colours:
    """Colour by index; but if any spheres overlap, make those red and the rest grey."""
    if not len(marks.overlaps):
        return index_colours(rings)
    colours = np.tile(MUTED, (len(marks.sites), 1))
    colours[marks.overlaps.ravel()] = ALARM
    return colours


def stick_colours(rings: Rings, marks: Marks) -> Colours:
    """Colour a bond between its two spheres' colours; but beside faults grey, or red if it is at fault."""
    count = len(marks.sites)
    doubled = tuple(2 * size - 1 for size in rings)
    halves = split_rings(index_colours(doubled), doubled)
    colours = np.vstack([[*ring[1::2], (ring[1] + ring[-2]) / 2] for ring in halves])
    few_wrong = 0 < len(marks.wrong_bonds) <= count / 2  # with more, red would single out nothing
    if few_wrong or len(marks.overlaps):
        colours[:] = MUTED
    if few_wrong:
        colours[marks.wrong_bonds] = ALARM
    return colours


def tinted(colour: Colours, mix: ArrayLike) -> Colours:
    amount = np.asarray(mix, dtype=np.float64)[..., None]
    return colour * (1 - np.abs(amount)) + np.maximum(amount, 0)


def lit(colour: Colours, distance: ArrayLike) -> Colours:
    """Return the colour of a surface at each distance from the glint: 0 on it, 1 at the rim."""
    stops, mixes = zip(*LIGHT, strict=True)
    return tinted(colour, np.interp(np.asarray(distance, dtype=np.float64), stops, mixes))


def hex_code(colours: Colours) -> str:
    """Return "#" and six hexadecimal digits for the colour, or for each of several."""
    return "#" + np.round(255 * colours).astype(np.uint8).tobytes().hex()
