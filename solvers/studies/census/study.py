"""The study of the 14-sphere trefoil: a piece for each kind of start, and a certificate for each optimum."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

from models.errors import PearlsError
from models.knots import match
from models.necklace import BOND, Necklace
from models.proof.optimality import Certificate, certify_optimum
from models.storage import write_atomically
from solvers.studies.census.counting import census
from solvers.studies.census.optima import Census, LocalOptimum, Tally, merged
from solvers.studies.census.plot import draw
from solvers.studies.census.starts import KINDS
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import write_plot, write_table

KNOT, SPHERES = "3_1", 14
STARTS, AUDITED = 145_000, 100  # of each kind
DECIMALS = 10  # of the coordinates in the ledger, which keeps contacts far apart from near misses
FORMAT_VERSION = 1
LISTED = 8  # optima in the summary
LINE = "{:>4}{:>16}{:>10}{:>10}  {:<16}{}"


def pieces(settings: Settings) -> Iterator[Piece]:
    return (Piece(kind, partial(_count, kind, settings)) for kind in KINDS)


def _count(kind: str, settings: Settings, folder: Path) -> Row:
    starts, audited = math.ceil(STARTS * settings.effort), math.ceil(AUDITED * settings.effort)
    found = census(KNOT, SPHERES, starts, [kind], settings.random_seed, settings.workers, audited)
    optima = [
        {"hits": optimum.total_hits, "centres": optimum.necklace.points.round(DECIMALS).tolist()}
        for optimum in found.optima
    ]
    return {"kind": kind, "tally": asdict(found.tallies[kind]), "optima": optima}


def census_of(rows: Sequence[Row]) -> Census:
    optima = (
        LocalOptimum(Necklace(optimum["centres"]), {row["kind"]: optimum["hits"]})
        for row in rows
        for optimum in row["optima"]
    )
    return Census(merged(optima), {row["kind"]: Tally(**row["tally"]) for row in rows})


def report(rows: Sequence[Row], folder: Path) -> str:
    found = census_of(rows)
    if not found.optima:
        raise PearlsError("no start reached an optimum; use more effort")
    certificates = [certify_optimum(optimum.necklace) for optimum in found.optima]
    ranked = enumerate(zip(found.optima, certificates, strict=True), 1)
    table = [_row(rank, optimum, certificate, list(found.tallies)) for rank, (optimum, certificate) in ranked]
    write_table(table, folder)
    write_table(
        [{"kind": kind} | asdict(tally) for kind, tally in found.tallies.items()], folder, "starts.csv"
    )
    write_plot(draw(found, certificates), folder)
    if certificates[0].proved:
        _write_best(certificates[0], folder)
    columns = "rank", "least_distance", "hits", "contacts", "symmetry", "proof"
    lines = [LINE.format(*(column.replace("_", " ") for column in columns))]
    lines += [LINE.format(*(row[column] for column in columns)) for row in table[:LISTED]]
    return "\n".join([*lines, "", *_findings(found, certificates)])


def _row(rank: int, optimum: LocalOptimum, certificate: Certificate, kinds: Sequence[str]) -> Row:
    distance = certificate.least_distance or optimum.necklace.least_distance
    return {
        "rank": rank,
        "least_distance": f"{distance:.{11 if certificate.proved else 8}f}",
        "hits": optimum.total_hits,
        **{kind: optimum.hits.get(kind, 0) for kind in kinds},
        "symmetry": optimum.symmetry,
        "contacts": len(certificate.contacts),
        "contact_graph": " ".join(f"{i + 1}-{j + 1}" for i, j in certificate.contacts),
        "proof": "strict" if certificate.strict else "free spheres" if certificate.proved else "none",
        "certificate": certificate.reason,
    }


def _write_best(best: Certificate, folder: Path) -> None:
    """Save the proved digits, once the polygon that they spell has been identified again."""
    tied = match([[float(value) for value in centre] for centre in best.centres], KNOT)
    if not tied.same:
        raise PearlsError(f"the best optimum's digits are not proved to tie {KNOT}")
    lines = ("\t".join(f"{value:f}" for value in centre) + "\n" for centre in best.centres)
    write_atomically(folder / "best_optimum.tsv", "".join(lines))
    pressures = zip(best.contacts, best.multipliers, strict=True)
    fields = {
        "format_version": FORMAT_VERSION,
        "knot": tied.found,
        "least_distance": str(best.least_distance),
        "statement": best.reason,
        "multipliers": {f"{i + 1}-{j + 1}": round(multiplier, 12) for (i, j), multiplier in pressures},
    }
    write_atomically(folder / "best_optimum.json", json.dumps(fields, indent=1) + "\n")


def _findings(found: Census, certificates: Sequence[Certificate]) -> list[str]:
    def total(field: str) -> str:
        return f"{sum(getattr(tally, field) for tally in found.tallies.values()):,}"

    best, distance = certificates[0], found.optima[0].necklace.least_distance
    return [
        f"{total('starts')} starts reached {len(found.optima)} optima, of which "
        f"{sum(each.proved for each in certificates)} are proved to be local optima.",
        f"Not counted: {total('lost')} starts that were lost and {total('unsettled')} that did not settle.",
        f"Of {total('audited')} audited starts, {total('right_knot')} are proved to be trefoils.",
        f"IPOPT reached the assigned optimum from the end of {total('same_from_end')} descents,",
        f"and from {total('same_from_start')} of the {total('converged_from_start')} opened starts where it "
        "converged on its own.",
        f"The best has least distance {best.least_distance or distance}:",
        f"{best.reason}.",
        "Its spheres overlap. `pearls exclude 14` proves that those of every knot must."
        if distance < BOND
        else "Its spheres do not overlap: check it with `pearls verify`.",
    ]
