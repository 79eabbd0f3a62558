"""The 3D page. Python supplies centres, colours and words; the page's script builds the meshes."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from models.drawing import scene
from models.drawing.colours import ALARM, HIGHLIGHT, LIGHT, hex_code, sphere_colours, stick_colours
from models.drawing.marks import Marks, find_marks
from models.drawing.svg import scene_svg
from models.drawing.view import Reals, turned
from models.errors import InputError
from models.geometry import Pairs, neighbours
from models.necklace import BOND, CONTACT_GAP, Necklace, Polygon, as_necklace
from models.proof import Verdict
from models.storage import write_atomically
from solvers.pictures.arguments import checked_path, checked_title, listed, with_verdict
from solvers.pictures.captions import (
    best_clearance,
    clearance_caption,
    conditions_caption,
    count_caption,
    inversive_caption,
    knot_name,
    rings_caption,
)
from solvers.pictures.pages import PLOTLY_PLACE, fill, include, script_data, text, with_plotly
from solvers.pictures.vessels import COLOUR, staged

STYLE_SHEETS = ["page.css", "viewer.css"]
SCRIPTS = ["parts.js", "meshes.js", "viewer.js"]
START = '<script>startViewer(JSON.parse(document.getElementById("data").textContent));</script>'
LOOK = {
    "radii": {
        "sphere": scene.SPHERE_RADIUS,
        "ball": scene.BALL_RADIUS,
        "site": scene.SITE_RADIUS,
        "stick": scene.STICK_RADIUS,
    },
    "alarm": hex_code(ALARM),
    "glint": (HIGHLIGHT.real, HIGHLIGHT.imag),
    "light": LIGHT,
}
DECIMALS = 4  # finer than a pixel at any zoom; the page is a picture, not a certificate
SAME_FRAME = 1e-6  # refining the end of a path moves it less than this
ROUNDING_SPREAD = 4  # rounded digits part equal spacings by less than this many times the worst bond's error
LISTED_FAULTS = 6
MAX_MARKED_PAIRS = 2000  # a collapsed chain overlaps everywhere; more rods would only stall the browser


def write_viewer(
    necklace: Polygon,
    path: str | Path,
    verdict: Verdict | None = None,
    title: str | None = None,
    frames: Iterable[Polygon] | None = (),
    *,
    style: str = scene.SPACE_FILLING,
) -> None:
    """Write one HTML page that shows the necklace in 3D and needs no network.

    `frames` is a deformation that leads to the necklace, played with a slider. Without a `verdict`
    from `verify`, the page names no knot and claims no proof. With one, which must be this necklace's, it
    names the conditions and draws the containers. A record or a result stands for its necklace, and a result
    brings its verdict. The page opens in the `style` "space-filling" or "ball-and-stick".
    """
    path, (necklace, verdict) = checked_path(path), with_verdict(necklace, verdict)
    stage = staged(necklace, verdict)
    rotation, style = stage.rotation, style or scene.SPACE_FILLING
    steps = [frame_data(step, None, rotation) for step in _before(necklace, listed("frames", frames))]
    last = frame_data(necklace, verdict, rotation)
    if stage.wires:
        last["container"] = {
            "colour": COLOUR,
            "wires": [each.round(DECIMALS).tolist() for each in stage.wires],
        }
    words = heading(necklace, verdict, checked_title(title)) | last["words"]
    page = fill(
        "viewer.html",
        **{slot: text(value) for slot, value in words.items()},
        still=scene_svg(turned(necklace, rotation), _marks(necklace, verdict), repr(necklace), [style]),
        data=script_data({"style": style, **LOOK, "frames": [*steps, last]}),
        styles=include(STYLE_SHEETS, None),
        scripts=PLOTLY_PLACE + include(SCRIPTS, None) + START,
    )
    write_atomically(path, with_plotly(page))


def heading(necklace: Necklace, verdict: Verdict | None, title: str | None = None) -> dict[str, str]:
    """Return the words that hold for a whole path, by the id of the element that shows them."""
    knot = knot_name(verdict)
    return {
        "title": title or f"{knot or 'A necklace'} with {count_caption(necklace)}",
        "kind": "Link" if necklace.is_link else "Knot",
        "knot": knot or ("not identified" if verdict else "not checked"),
        "conditions": conditions_caption(necklace, verdict),
        "verdict": verdict.status if verdict else "valid" if necklace.is_valid else "invalid",
        "reason": (verdict.reason or "") if verdict else "measured in floating point; no proof was tried",
    }


def frame_data(necklace: Necklace, verdict: Verdict | None, rotation: Reals) -> dict[str, Any]:
    """Return what the page's script needs to draw and describe one necklace."""
    seen, marks = turned(necklace, rotation), _marks(necklace, verdict)
    clearance, free = best_clearance(necklace, verdict), necklace.has_radii
    return {
        "points": np.round(seen.points, DECIMALS).tolist(),
        "rings": necklace.rings,
        "sizes": [float(f"{size:.{DECIMALS + 1}g}") for size in seen.ball_radii] if free else None,
        "colours": hex_code(sphere_colours(necklace.rings, marks))[1:],
        "stickColours": hex_code(stick_colours(necklace.rings, marks))[1:],
        "sites": np.flatnonzero(marks.sites).tolist(),
        "contacts": _contacts(necklace, verdict)[:MAX_MARKED_PAIRS].tolist(),
        "overlaps": marks.overlaps[:MAX_MARKED_PAIRS].tolist(),
        **({"apart": True} if necklace.bond > BOND else {}),
        "faults": _faults(necklace, marks),
        "words": {
            "parts": "Balls of free radii" if free else "Spheres",
            "spheres": necklace.spheres,
            "rings": rings_caption(necklace),
            "clearance": clearance_caption(clearance),
            "inversive": inversive_caption(clearance) if free else "",
        },
    }


def _marks(necklace: Necklace, verdict: Verdict | None) -> Marks:
    return find_marks(necklace, proved=verdict is not None and verdict.proved)


def _contacts(necklace: Necklace, verdict: Verdict | None) -> Pairs:
    """Return the contacts, with those that the rounding of a proved necklace's digits has pulled apart."""
    slack = ROUNDING_SPREAD * necklace.bond_error if verdict and verdict.proved else 0.0
    return necklace.pairs_within(necklace.least_distance + CONTACT_GAP + slack)


def _before(necklace: Necklace, frames: Sequence[Polygon]) -> list[Necklace]:
    """Return the frames, without the last if it is the necklace itself."""
    steps = [frame if isinstance(frame, Necklace) else _like(necklace, frame) for frame in frames]
    if steps and steps[-1].rings == necklace.rings:
        last, own = (np.column_stack([each.points, each.ball_radii]) for each in (steps[-1], necklace))
        if np.abs(last - own).max() < SAME_FRAME:
            steps.pop()
    return steps


def _like(necklace: Necklace, centres: Polygon) -> Necklace:
    """Give bare centres the necklace's rings and radii."""
    step = as_necklace(centres)
    if step.spheres == necklace.spheres and (not step.is_link or step.rings == necklace.rings):
        return necklace.moved_to(step.points)
    if necklace.has_radii or (necklace.is_link and not step.is_link):
        raise InputError(
            f"a frame of {step.spheres} centres lacks its rings and radii: give it as a Necklace"
        )
    return Necklace(step.points, step.rings, None, necklace.bond_ratio)


def _faults(necklace: Necklace, marks: Marks) -> str:
    wrong = (
        "Neighbours that are not tangent" if necklace.has_radii else f"Bonds not of length {necklace.bond:g}"
    )
    kinds = {
        "Overlapping spheres, in red": marks.overlaps,
        wrong: neighbours(necklace.rings)[marks.wrong_bonds],
    }
    sentences = []
    for kind, pairs in kinds.items():
        some = ", ".join(f"{i + 1}–{j + 1}" for i, j in pairs[:LISTED_FAULTS])
        more = f" and {len(pairs) - LISTED_FAULTS} more" if len(pairs) > LISTED_FAULTS else ""
        if some:
            sentences.append(f"{kind}: {some}{more}.")
    return " ".join(sentences)
