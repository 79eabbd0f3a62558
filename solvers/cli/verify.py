"""`pearls verify`: judge necklaces, with proof."""

import argparse
import math
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from models.errors import PearlsError
from solvers.cli.knots import read_knot, record_named
from solvers.cli.options import CONDITIONS, READING, add_options, condition_options, reading_options
from solvers.cli.output import BAD_INPUT, NO, YES, complain, ranges_text, say, say_json, summary_text

if TYPE_CHECKING:
    from models.formats import ReadingOptions
    from models.knots import Knot
    from models.proof import Verdict


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="+",
        metavar="FILE|KNOT",
        help="centres, with any radii, or rational angles; - is stdin; a name is its record",
    )
    parser.add_argument("--knot", metavar="NAME", help="also require this knot or link, in either hand")
    add_options(parser.add_argument_group("also require, beside what a result.json states"), *CONDITIONS)
    add_options(parser, *READING, json="for each file")
    parser.epilog = (
        "Exit status, the worst over all files: 0 proved or valid, 1 invalid or not the knot asked for, "
        "2 unreadable."
    )


def run(args: argparse.Namespace) -> int:
    from models.restraints import Restraints

    knot, sizes = None if args.knot is None else read_knot(args.knot), condition_options(args)
    Restraints.of(**sizes)  # a bad size is refused once, and not for each file
    return max([_verify_file(file, knot, sizes, reading_options(args), args.json) for file in args.files])


def report(verdict: "Verdict", title: str) -> str:
    """Return a verdict as lines of text under the heading `title`."""
    from models.proof import clearance_text

    rows = [("notice", notice) for notice in verdict.notices]
    rows += [(_kind(verdict), f"{verdict.knot or 'unidentified'} ({verdict.knot_method})")]
    if verdict.asked is not None:
        rows += [("asked for", f"{verdict.asked}: {_comparison(verdict)}")]
        rows += [("", hint) for hint in _hints(verdict)]
    rows += _measures(verdict)
    if verdict.on_lattice_spheres:
        count, which = len(verdict.on_lattice_spheres), ranges_text(verdict.on_lattice_spheres)
        rows += [("on FCC sites", "all" if count == verdict.spheres else f"{count} spheres: {which}")]
    rows += [("verdict", verdict.reason)]
    if verdict.clearance_bound is not None and math.isfinite(verdict.clearance_bound):
        rows += [("", f"its clearance is at least {clearance_text(verdict.clearance_bound, 12)}")]
        if verdict.inversive_distance_bound is not None:
            bound = clearance_text(verdict.inversive_distance_bound, 12)
            rows += [("", f"its inversive distance t is at least {bound}")]
    if verdict.proved and verdict.knot is None and not verdict.matches:
        kind = _kind(verdict)
        rows += [
            ("", f"it ties the same {kind} as these points, but which {kind} that is has not been shown")
        ]
    rows += [("not checked", what) for what in verdict.unchecked]
    balls = " (balls that may be of unequal size, not a pearl necklace)" if verdict.free_radii else ""
    return summary_text(f"{title}: {_headline(verdict)}{balls}", rows, width=14)


def _measures(verdict: "Verdict") -> list[tuple[str, str]]:
    rows = [("balls" if verdict.free_radii else "spheres", str(verdict.spheres))]
    if len(verdict.rings) > 1:
        rows += [("rings", ", ".join(map(str, verdict.rings)))]
    if verdict.bond_ratio != 1:
        rows += [("bond ratio", str(verdict.bond_ratio))]
    rows += [("bond error", f"{verdict.bond_error:.1e}")]
    if not math.isfinite(verdict.clearance):
        return rows
    rows += [("clearance", _measured(verdict.clearance))]
    if verdict.inversive_distance is not None:
        rows += [("t", f"{verdict.inversive_distance:.9f} (least inversive distance; balls touch at 1)")]
    rows += [("contacts", str(verdict.contacts)), ("edge distance", f"{verdict.edge_distance:.6f}")]
    if len(verdict.rings) <= 1 and not verdict.free_radii and verdict.bond_ratio == 1:
        rows += [("MD energy", "infinite" if verdict.md_energy is None else f"{verdict.md_energy:.3f}")]
    return rows


def _kind(verdict: "Verdict") -> str:
    return "link" if len(verdict.rings) > 1 else "knot"


def _verify_file(
    file: str, knot: "Knot | None", sizes: dict[str, Any], options: "ReadingOptions", as_json: bool
) -> int:
    from models.verification import verify

    try:
        verdict = verify(record_named(file, options) or file, knot, **sizes, **options)
    except PearlsError as error:
        complain(str(error) if file in str(error) else f"{file}: {error}")
        if as_json:
            say_json({"file": file, "error": str(error)})
        return BAD_INPUT
    verdict = replace(verdict, notices=(*verdict.notices, *_beside(file, verdict)))
    if as_json:
        for notice in (*verdict.notices, *_hints(verdict), *_unchecked(verdict)):
            complain(f"{file}: {notice}")
        say_json({"file": file, **verdict.fields()})
    else:
        say(report(verdict, file.replace("\n", "\\n")))
    return YES if verdict.valid and verdict.matches is not False else NO


def _beside(file: str, verdict: "Verdict") -> list[str]:
    """Point from a run's bare centres, if their knot is left open, to the result that has their history."""
    from models.history import read_history

    path = Path(file)
    if verdict.knot is None and not verdict.matches and path.match("necklace*.tsv"):
        result = path.with_name(f"result{path.stem.removeprefix('necklace')}.json")
        with suppress(PearlsError):
            if read_history(result):
                return [f"to check the knot by the history that its run saved, verify {result}"]
    return []


def _headline(verdict: "Verdict") -> str:
    if not verdict.valid:
        return "invalid"
    status = "proved" if verdict.proved else "valid, not proved"
    if verdict.unchecked:
        status += f", except for {' and '.join(verdict.unchecked)}"
    if verdict.matches is False:
        return f"not shown to be {verdict.asked} (as a necklace: {status})"
    return (
        status if verdict.knot or verdict.matches else f"{status}, but the {_kind(verdict)} is unidentified"
    )


def _comparison(verdict: "Verdict") -> str:
    if verdict.matches:
        answer = "yes, as its mirror image" if verdict.mirrored else "yes"
    else:
        answer = f"not matched, the {_kind(verdict)} found is {verdict.knot}" if verdict.knot else "not shown"
    return (
        answer if verdict.match_method in ("", verdict.knot_method) else f"{answer} ({verdict.match_method})"
    )


def _unchecked(verdict: "Verdict") -> list[str]:
    return [f"{what} could not be checked" for what in verdict.unchecked]


def _hints(verdict: "Verdict") -> list[str]:
    """Explain a mismatch that is only a matter of how tables number the knots."""
    from models.knots.numbering import numbering_hint

    hint = numbering_hint(verdict.asked, verdict.knot) if verdict.asked and verdict.knot else None
    return [hint] if hint else []


def _measured(clearance: float) -> str:
    """Nine decimals, as in the paper's table, unless that would hide a small overlap or gap."""
    from models.necklace import TOLERANCE

    return f"{clearance:.2e}" if TOLERANCE < abs(clearance) < 1e-7 else f"{clearance:z.9f}"
