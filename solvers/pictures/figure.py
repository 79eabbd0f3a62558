"""Figures for papers: necklaces side by side at one scale, one row for each style, with captions."""

import io
import math
import re
import textwrap
import warnings
from collections.abc import Iterable, Iterator, Sequence, ValuesView
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from models.drawing.colours import index_colours
from models.drawing.marks import Marks, find_marks
from models.drawing.scene import BALL_AND_STICK, SITE_RADIUS, SPHERE_RADIUS, STYLES, bounds, shapes
from models.drawing.view import turned
from models.errors import InputError
from models.geometry import Rings
from models.necklace import Necklace, Polygon
from models.proof import Verdict
from models.storage import write_atomically
from models.verification import verify
from solvers.pictures.arguments import checked_path, checked_title, holds_a_necklace, listed, with_verdict
from solvers.pictures.captions import (
    best_clearance,
    clearance_caption,
    conditions_caption,
    count_caption,
    inversive_caption,
    knot_name,
    legible,
    rings_caption,
)
from solvers.pictures.painting import paint, paint_container
from solvers.pictures.vessels import Stage, staged

# No dates, so that the same necklace gives the same file.
METADATA: dict[str, dict[str, None]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
HOUSE_STYLE = {
    "pdf.fonttype": 42,  # TrueType: journals refuse Type 3 fonts
    "svg.fonttype": "none",  # captions stay editable text
    "text.parse_math": False,  # a dollar sign in a title is a dollar sign
    "svg.hashsalt": "pearls",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
}
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
SVG_SHAPE = re.compile(rb'<path [^>]*?\bd="[^"]*"|<use [^>]*')
DECIMALS = 6
DPI = 300
FINENESS = {".png": 3}  # more layers cost a bitmap nothing
MAX_COLUMNS = 4
MAX_PANELS = 48

# Lengths on the page, in inches.
COLUMN = 3.2  # two columns fill the text width of a journal page
PADDING = 0.14
TITLE_LINE, DETAIL_LINE, KEY_LINE = 0.22, 0.19, 0.2
KEY_WIDTH, KEY_HEIGHT = 1.2, 0.06
TITLE_CHARACTERS, TITLE_LINES = 30, 4
DETAIL_CHARACTERS = 48
INK, SOFT_INK, ALARM_INK = "#1d2430", "#4a5462", "#c3141c"


@dataclass(frozen=True)
class Panel:
    """A necklace and its caption. The `verdict` names the knot; a `title` is shown as typed."""

    necklace: Necklace
    verdict: Verdict
    title: str | None = None

    @cached_property
    def marks(self) -> Marks:
        return find_marks(self.necklace, self.verdict.proved)

    @cached_property
    def stage(self) -> Stage:
        return staged(self.necklace, self.verdict)

    @cached_property
    def seen(self) -> Necklace:
        return turned(self.necklace, self.stage.rotation)

    def corners(self, share: float) -> np.ndarray:
        """Return places on the page whose box holds the container, and this share of every radius."""
        wires = (wire[:, 0] + 1j * wire[:, 1] for wire in self.stage.wires)
        return np.concatenate([bounds(self.seen, share), *wires])

    @cached_property
    def middle(self) -> complex:
        corners = self.corners(SPHERE_RADIUS)
        return complex(corners.real.min() + corners.real.max(), corners.imag.min() + corners.imag.max()) / 2


def write_figure(
    necklaces: Polygon | Iterable[Necklace],
    path: str | Path,
    *,
    titles: str | Iterable[str | None] | None = (),
    style: str = "both",
    verdicts: Verdict | Iterable[Verdict | None] | None = (),
) -> None:
    """Draw a necklace, or a list of Necklaces side by side, as the PNG, SVG or PDF that the suffix names.

    A list of arrays is the rings of one link. The `style` is "ball-and-stick", "space-filling" or "both".
    Each caption gives the knot and the clearance that `verify` proves, unless its `verdicts` are at hand.
    A verdict must be that of its own necklace. Its conditions are named, and its containers are drawn.
    A record or a result stands for its necklace, and a result brings its verdict.
    """
    suffix, stream = checked_path(path).suffix.lower(), io.BytesIO()
    if suffix not in METADATA:
        raise InputError(f"cannot draw a figure as {path}: use one of {', '.join(METADATA)}")
    panels = _panels(necklaces, listed("titles", titles), listed("verdicts", verdicts))
    with matplotlib.style.context(["default", HOUSE_STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # the picture itself shows the gap
        figure = draw_figure(panels, STYLES if style in ("both", None) else [style], FINENESS.get(suffix, 1))
        figure.savefig(stream, format=suffix[1:], dpi=DPI, metadata=METADATA[suffix])
    content = stream.getvalue()
    write_atomically(Path(path), SVG_SHAPE.sub(_shortened, content) if suffix == ".svg" else content)


def _panels(given: Any, titles: Sequence[str], verdicts: Sequence[Verdict]) -> list[Panel]:
    given = list(given) if isinstance(given, Iterator | ValuesView) else given
    necklaces = given if isinstance(given, list | tuple) and all(map(holds_a_necklace, given)) else [given]
    if not 1 <= len(necklaces) <= MAX_PANELS:
        raise InputError(f"a figure holds 1 to {MAX_PANELS} necklaces, not {len(necklaces)}")
    for what, count in ("title", len(titles)), ("verdict", len(verdicts)):
        if count not in (0, len(necklaces)):
            raise InputError(f"give one {what} for each necklace: found {count} for {len(necklaces)}")
    judged = [with_verdict(*each) for each in zip_longest(necklaces, verdicts)]
    return [
        Panel(necklace, verdict or verify(necklace), checked_title(title))
        for (necklace, verdict), title in zip_longest(judged, titles)
    ]


def _shortened(element: re.Match[bytes]) -> bytes:
    """Cut coordinates to a hundredth of a point; matplotlib writes millionths."""
    return re.sub(rb"(\.\d\d)\d+", rb"\1", element[0]).replace(b" \n", b" ")


def draw_figure(panels: Sequence[Panel], styles: Sequence[str] = STYLES, fineness: int = 1) -> Figure:
    """Lay the panels out on one set of axes, whose unit is the radius of a sphere."""
    inch = max(_extent(panels, SPHERE_RADIUS)) / (COLUMN - 2 * PADDING)
    shares = [SITE_RADIUS if style == BALL_AND_STICK else SPHERE_RADIUS for style in styles]
    heights = [_extent(panels, share)[1] + PADDING * inch for share in shares]
    title_lines = max(len(_heading(panel)) for panel in panels)
    caption_height = title_lines * TITLE_LINE + max(len(_details(panel)) for panel in panels) * DETAIL_LINE
    row_height = sum(heights) + (caption_height + KEY_LINE + PADDING) * inch
    rows = math.ceil(len(panels) / MAX_COLUMNS)
    columns = math.ceil(len(panels) / rows)

    figure = Figure(figsize=(columns * COLUMN, rows * row_height / inch + PADDING / 2))
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set(xlim=(0, figure.get_figwidth() * inch), ylim=(-figure.get_figheight() * inch, 0))
    axes.set_axis_off()
    for number, panel in enumerate(panels):
        row, column = divmod(number, columns)
        top = complex((column + 0.5) * COLUMN * inch, -row * row_height - PADDING / 2 * inch)
        for style, height in zip(styles, heights, strict=True):
            origin = top - 0.5j * height - panel.middle
            paint(axes, shapes(panel.seen, panel.marks, style), origin, fineness)
            paint_container(axes, panel.stage, panel.seen.points, origin)
            top -= 1j * height
        _caption(axes, panel, top, inch)
    return figure


def _extent(panels: Sequence[Panel], share: float) -> tuple[float, float]:
    """Return the width and height that hold every panel about its middle."""
    corners = np.concatenate([panel.corners(share) - panel.middle for panel in panels])
    return 2 * np.abs(corners.real).max(), 2 * np.abs(corners.imag).max()


def _caption(axes: Axes, panel: Panel, top: complex, inch: float) -> None:
    necklace, x, y = panel.necklace, top.real, top.imag - KEY_LINE * inch
    if not len(panel.marks.overlaps):
        _colour_key(axes, necklace.rings, x, y + KEY_LINE / 2 * inch, inch)
    for line in _heading(panel):
        y -= TITLE_LINE * inch
        axes.text(x, y, line, size=13, color=INK, ha="center")
    colour = SOFT_INK if panel.verdict.valid else ALARM_INK
    for line in _details(panel):
        y -= DETAIL_LINE * inch
        axes.text(x, y, line, size=8.5, color=colour, ha="center")


def _details(panel: Panel) -> list[str]:
    """Return one line for a knot of equal spheres. Otherwise the counts come above the measures.

    Any conditions come last.
    """
    necklace, clearance = panel.necklace, best_clearance(panel.necklace, panel.verdict)
    counts = _listed(
        _typeset_knot(panel) if panel.title else "",
        count_caption(necklace) + (f" in rings of {rings_caption(necklace)}" if necklace.is_link else ""),
    )
    measures = _listed(
        f"clearance {clearance_caption(clearance, DECIMALS)}",
        f"t = {inversive_caption(clearance, DECIMALS)}" if necklace.has_radii else "",
        "" if panel.verdict.valid else "invalid",
    )
    conditions = textwrap.wrap(legible(conditions_caption(necklace, panel.verdict)), DETAIL_CHARACTERS)
    if necklace.is_link or necklace.has_radii:
        return [*textwrap.wrap(counts, DETAIL_CHARACTERS), measures, *conditions]
    return [_listed(counts, measures), *conditions]


def _listed(*parts: str) -> str:
    return ", ".join(filter(None, parts))


def _colour_key(axes: Axes, rings: Rings, x: float, y: float, inch: float) -> None:
    count, width, height = sum(rings), KEY_WIDTH * inch, KEY_HEIGHT * inch
    for index, colour in enumerate(index_colours(rings)):
        start = width * index / count  # each swatch runs on under the rest, so no gaps show
        corner = (x - width / 2 + start, y - height / 2)
        axes.add_artist(Rectangle(corner, width - start, height, facecolor=colour, linewidth=0))
    for side, label, align in ((-1, "1", "right"), (1, str(count), "left")):
        at = x + side * (width / 2 + height)
        axes.text(at, y, label, size=7, color=SOFT_INK, ha=align, va="center_baseline")


def _heading(panel: Panel) -> list[str]:
    if panel.title:
        return textwrap.wrap(legible(panel.title), TITLE_CHARACTERS, max_lines=TITLE_LINES, placeholder=" …")
    return [knot] if (knot := _typeset_knot(panel)) else []


def _typeset_knot(panel: Panel) -> str:
    """Set the index of each prime in a knot's name as a subscript: 8_19 as 8 with a low 19."""
    plain = legible(knot_name(panel.verdict) or "").replace("#", " # ")
    return re.sub(r"_(\d+)", lambda index: index[1].translate(SUBSCRIPTS), plain)
