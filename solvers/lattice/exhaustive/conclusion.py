"""What a complete ledger proves: name the polygons that were kept, and recover all the shortest ones."""

import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from models.errors import PearlsError
from models.knots import identify, parse_knot
from models.knots.knot import UNKNOT_NAME
from models.lattice_lengths import FOLDER, SUMMARY, SUMMARY_FORMAT
from models.storage import shipped, write_atomically
from solvers.lattice.exhaustive.ledger import Ledger
from solvers.lattice.exhaustive.polygons import closure, count_images, sites_of, spell

POLYGONS = "polygons"
TRIANGLE = spell([(0, 0, 0), (1, 1, 0), (1, 0, 1)])  # the rules are for knotted polygons, and leave it out


@dataclass(frozen=True)
class Shortest:
    """All the shortest polygons of a knot and of its mirror image."""

    knot: str
    words: tuple[str, ...]  # one for each polygon up to symmetry

    @property
    def fields(self) -> dict[str, object]:
        return {
            "knot": self.knot,
            "lattice_length": len(self.words[0]),
            "polygons": sum(map(count_images, self.words)),
            "up_to_symmetry": len(self.words),
        }


@dataclass(frozen=True)
class Conclusion:
    proved_to: int  # every knot that has a polygon of this many sites or fewer is in `knots`
    knots: tuple[Shortest, ...]
    unresolved: tuple[str, ...]  # the polygons that were neither shortened nor named, shortest first


def conclude(ledger: Ledger) -> Conclusion:
    """Return what is proved. A polygon without a name limits that to fewer sites than it has."""
    if missing := ledger.missing:
        raise PearlsError(f"{ledger.path} lacks piece {missing[0].number}, so nothing is proved")
    if unchecked := ledger.unchecked:
        number = unchecked[0].piece.number
        raise PearlsError(f"piece {number} of {ledger.path} was not checked here, so nothing is proved")
    lengths, shortest = {UNKNOT_NAME: len(TRIANGLE)}, dict.fromkeys(closure(TRIANGLE), UNKNOT_NAME)
    unresolved = []
    for word in sorted(kept_words(ledger), key=lambda word: (len(word), word)):
        if word in shortest:  # flips lead to it from a polygon that has its name
            continue
        if not (name := proved_name(word)):
            unresolved.append(word)
        elif lengths.setdefault(name, len(word)) == len(word):
            shortest |= dict.fromkeys(closure(word), name)
    proved_to = len(unresolved[0]) - 1 if unresolved else ledger.sites
    _hold_against_known_polygons(lengths, proved_to)
    knots = [
        Shortest(knot, tuple(sorted(word for word, name in shortest.items() if name == knot)))
        for knot, length in lengths.items()
        if length <= proved_to
    ]
    knots.sort(key=lambda each: (len(each.words[0]), each.knot))
    return Conclusion(proved_to, tuple(knots), tuple(unresolved))


def _hold_against_known_polygons(lengths: dict[str, int], proved_to: int) -> None:
    """The recorded run has a polygon for each of its knots, which no other run may deny."""
    for known in json.loads((shipped("results") / FOLDER / SUMMARY).read_bytes())["knots"]:
        knot, sites = known["knot"], known["lattice_length"]
        if sites < min(lengths.get(knot, math.inf), proved_to + 1):
            raise PearlsError(
                f"this run missed a known polygon of {sites} sites for {knot}, so nothing is proved"
            )


def kept_words(ledger: Ledger) -> set[str]:
    return {word for outcome in ledger.outcomes.values() for word in outcome.kept}


def proved_name(word: str) -> str | None:
    """Return the name that the polygon's knot shares with its mirror image, if that is proved."""
    try:
        name = identify(np.array(sites_of(word))).name
    except PearlsError:  # two checks disagree
        return None
    return knot.table_name if name and (knot := parse_knot(name)).name_is_exact else None


def totals(ledger: Ledger) -> dict[str, object]:
    outcomes = ledger.outcomes.values()
    return {
        "sites": ledger.sites,
        "pieces": len(outcomes),
        "walks": sum(outcome.walks for outcome in outcomes),
        "listed": sum(outcome.listed for outcome in outcomes),
        "kept": len(kept_words(ledger)),
        "cpu_seconds": round(sum(outcome.cpu_seconds for outcome in outcomes)),
        "ledger_digest": ledger.digest,
    }


def save(conclusion: Conclusion, ledger: Ledger) -> list[Path]:
    """Write the polygons beside the ledger, and the summary last. Return the files."""
    texts = {ledger.folder / POLYGONS / f"{each.knot}.xyz": _frames(each.words) for each in conclusion.knots}
    if conclusion.unresolved:
        texts[ledger.folder / POLYGONS / "unresolved.xyz"] = _frames(conclusion.unresolved)
    summary = {
        "format": SUMMARY_FORMAT,
        **totals(ledger),
        "proved_to": conclusion.proved_to,
        "knots": [each.fields for each in conclusion.knots],
        "unresolved": conclusion.unresolved,
    }
    texts[ledger.folder / SUMMARY] = json.dumps(summary, indent=2) + "\n"
    for path, text in texts.items():
        write_atomically(path, text)
    return list(texts)


def _frames(words: tuple[str, ...]) -> str:
    lines = []
    for word in words:
        lines += [str(len(word)), f"{word} has {count_images(word)} images"]
        lines += [f"C {x} {y} {z}" for x, y, z in sites_of(word)]
    return "\n".join(lines) + "\n"
