"""`verify`: the verdict on a necklace or a file, with its geometry proved and its knot named."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from models.errors import InputError
from models.formats import ReadingOptions, read_necklace
from models.history import BrokenHistory, History, held_by_history, named_by_history, read_history
from models.knots import Knot, Match, identify, match, parse_knot
from models.knots.projection import TooTangled
from models.necklace import Necklace, Polygon
from models.proof.angles import RationalAngles, prove_angles
from models.proof.judgement import judge_geometry
from models.proof.verdict import Verdict
from models.restraints import checked_height


def verify(
    necklace: Polygon | RationalAngles | os.PathLike[str],
    knot: Knot | str | None = None,
    height: float | None = None,
    *,
    frame: int | None = None,
    read_as: str | None = None,
    rings: Sequence[int] | None = None,
) -> Verdict:
    """Judge a necklace, an array of centres, a list of rings, rational angles or a file, and name its knot.

    It is held against `knot` if that is given. A necklace of the wrong knot can still be proved: ask both
    `.proved` and `.matches`. With `height`, it is valid or proved only if the whole spheres fit between two
    planes that far apart along z; balls with radii take none. `frame`, `read_as` and `rings` say how to read
    a file, as in `read_polygon`, and `rings` parts an array too. A file that has a history is held to it.
    """
    asked = None if knot is None else parse_knot(knot)
    height = checked_height(height)
    if isinstance(necklace, str | os.PathLike):
        options = ReadingOptions(frame=frame, read_as=read_as, rings=rings)
        return _verify_file(necklace if isinstance(necklace, str) else Path(necklace), asked, height, options)
    if isinstance(necklace, RationalAngles):
        given = necklace.necklace()
        proof = prove_angles(necklace) if height is None else None
        return _with_knot(judge_geometry(given, proof, height), given, asked)
    given = necklace if isinstance(necklace, Necklace) else Necklace(necklace, rings)
    return _with_knot(judge_geometry(given, height=height), given, asked)


def _verify_file(
    source: str | Path, asked: Knot | None, height: float | None, options: ReadingOptions
) -> Verdict:
    reading = read_necklace(source, **options)
    if history := read_history(source):
        verdict = _with_knot(
            judge_geometry(reading.necklace, height=height), reading.necklace, asked, history
        )
    else:
        verdict = verify(reading.angles or reading.necklace, asked, height)
    return replace(verdict, notices=tuple(reading.notices))


def _with_knot(
    verdict: Verdict, necklace: Necklace, asked: Knot | None, history: History | None = None
) -> Verdict:
    if asked is not None:
        verdict = replace(verdict, asked=asked.name, matches=False)
    try:
        if asked is None:
            found = named_by_history(necklace, history) if history else identify(necklace)
            return replace(verdict, knot=found.name, knot_method=found.method)
        held = held_by_history(necklace, history, asked) if history else match(necklace, asked)
    except (TooTangled, BrokenHistory) as error:
        return replace(verdict, knot_method=str(error))
    except InputError as error:
        if verdict.valid:  # its edges are far apart, so the fault lies elsewhere
            raise
        kind = "link" if necklace.is_link else "knot"
        return replace(
            verdict, reason=f"{error}; {verdict.reason}", knot_method=f"not a {kind}", md_energy=None
        )
    return with_match(verdict, asked, held)


def with_match(verdict: Verdict, asked: Knot, held: Match) -> Verdict:
    """Add to a verdict on the geometry how the necklace compares with the knot that was asked for."""
    named = replace(verdict, knot=held.found, knot_method=held.found_method)
    return replace(
        named, asked=asked.name, matches=held.same, mirrored=held.mirrored, match_method=held.method
    )
