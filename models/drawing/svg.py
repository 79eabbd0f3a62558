"""A small SVG of a necklace, for notebooks and browsers without WebGL."""

from collections.abc import Sequence
from html import escape
from zlib import crc32

from models.drawing.colours import HIGHLIGHT, LIGHT, RIM, hex_code, lit, tinted
from models.drawing.marks import Marks, find_marks
from models.drawing.scene import (
    SPHERE_RADIUS,
    STICK_GLOSS,
    STYLES,
    Ball,
    Stick,
    bounds,
    shapes,
)
from models.drawing.subject import Subject
from models.drawing.view import Page, in_best_view

MARGIN = 0.2 + 0.2j
PIXELS_PER_UNIT = 26
MAX_WIDTH = 720  # pixels: fits a notebook's column


def necklace_svg(necklace: Subject) -> str:
    """Draw both styles side by side, in the best view."""
    return scene_svg(in_best_view(necklace), find_marks(necklace), repr(necklace))


def scene_svg(seen: Subject, marks: Marks, label: str, styles: Sequence[str] = STYLES) -> str:
    low, high = bounds(seen, SPHERE_RADIUS)
    low, high = low - MARGIN, high + MARGIN
    step, height = (high - low).real, (high - low).imag
    # Pictures in one notebook share their ids, so each takes a prefix from its own content.
    content = seen.points.tobytes() + seen.ball_radii.tobytes() + repr((styles, marks, seen.rings)).encode()
    prefix = f"p{crc32(content):x}"
    panels = []
    for column, style in enumerate(styles):
        drawn = [
            _ball(shape, f"{prefix}-{column}-{n}")
            if isinstance(shape, Ball)
            else _stick(shape, f"{prefix}-{column}-{n}")
            for n, shape in enumerate(shapes(seen, marks, style))
        ]
        shift = f"{column * step - low.real:.3f} {high.imag:.3f}"
        panels.append(f'<g transform="matrix(1 0 0 -1 {shift})">{"".join(drawn)}</g>')
    width = step * len(styles)
    scale = min(PIXELS_PER_UNIT, MAX_WIDTH / max(width, height))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" viewBox="0 0 {width:.3f} {height:.3f}" '
        f'width="{width * scale:.0f}" height="{height * scale:.0f}">'
        f"<title>{escape(label)}</title>{''.join(panels)}</svg>"
    )


def _ball(ball: Ball, name: str) -> str:
    stops = "".join(_stop(distance, hex_code(lit(ball.colour, distance))) for distance, _ in LIGHT)
    focus, radius = (1 + 1j + HIGHLIGHT) / 2, ball.radius - ball.outline / 2
    return (
        f'<radialGradient id="{name}" fx="{focus.real:.2f}" fy="{focus.imag:.2f}">{stops}</radialGradient>'
        f'<circle cx="{ball.centre.real:.3f}" cy="{ball.centre.imag:.3f}" r="{radius:.3f}" '
        f'fill="url(#{name})" stroke="{hex_code(tinted(ball.colour, RIM))}" '
        f'stroke-width="{ball.outline:.2g}"/>'
    )


def _stick(stick: Stick, name: str) -> str:
    right, left = (stick.far + side * stick.radius * stick.heading for side in (-1j, 1j))
    glint, rim = (1 + stick.glint) / 2, hex_code(tinted(stick.colour, RIM))
    dim, bright = (hex_code(lit(stick.colour, distance)) for distance in (0.8, STICK_GLOSS))
    stops = [(0.03, rim), (0.13, dim), (glint, bright), (0.87, dim), (0.97, rim)]
    return (
        f'<linearGradient id="{name}" gradientUnits="userSpaceOnUse" x1="{right.real:.3f}" '
        f'y1="{right.imag:.3f}" x2="{left.real:.3f}" y2="{left.imag:.3f}">'
        f"{''.join(_stop(*stop) for stop in stops)}</linearGradient>"
        f'<polygon points="{_listed(stick.strip(-1, 1))}" fill="url(#{name})"/>'
    )


def _stop(offset: float, colour: str) -> str:
    return f'<stop offset="{offset:.2g}" stop-color="{colour}"/>'


def _listed(outline: Page) -> str:
    return " ".join(f"{corner.real:.3f},{corner.imag:.3f}" for corner in outline)
