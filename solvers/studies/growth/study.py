"""The growth study: one piece for each knot, measured at three efforts, and the fits through them."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path

import numpy as np

from models.formats import write_necklace
from models.necklace import Necklace
from models.sites import UNIT
from models.storage import write_atomically
from solvers.records import Store
from solvers.studies.growth.families import FAMILIES, Family
from solvers.studies.growth.gap import measure_gap
from solvers.studies.growth.plot import draw
from solvers.studies.growth.points import EFFORT_DIVISORS, Group, family_points, groups_of, table_points
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import write_plot, write_table

EFFORT_PER_CROSSING = 0.025  # a knot of 40 crossings gets the default effort of a run, for each count
LAWS = {
    "gap": ("crossings", "gap"),
    "lattice": ("crossings", "lattice_length"),
    "gap_against_lattice": ("lattice_length", "gap"),
}
LINE = "{:<26}{:>7}{:>7}{:>9}{:>9}{:>9}{:>15}"


def pieces(settings: Settings) -> Iterator[Piece]:
    for family in FAMILIES:
        for index in family.indices:
            yield Piece(family.label(index), partial(_measure, family, index, settings))


def _measure(family: Family, index: int, settings: Settings, folder: Path) -> Row:
    knot, label = family.knot(index), family.label(index)
    efforts = [settings.effort * EFFORT_PER_CROSSING * knot.crossings / by for by in EFFORT_DIVISORS]
    gaps = [measure_gap(knot, effort, settings.random_seed, settings.workers) for effort in efforts]
    necklace = min(reversed(gaps), key=lambda gap: gap.spheres).necklace
    polygon = min(reversed(gaps), key=lambda gap: gap.lattice_length).lattice_polygon
    write_necklace(necklace, folder / "necklaces" / f"{label}.tsv")
    write_atomically(folder / "lattice" / f"{label}.tsv", _as_integers(polygon))
    runs = [
        {
            "divisor": divisor,
            "lattice_length": gap.lattice_length,
            "spheres": gap.spheres,
            "lattice_hits": gap.lattice_hits,
            "unproved": gap.unproved,
            "knot_method": gap.knot_method,
        }
        for divisor, gap in zip(EFFORT_DIVISORS, gaps, strict=True)
    ]
    name = knot.name if knot.is_named else label
    return {
        "family": family.name,
        "knot": name,
        "alternating": family.alternating,
        "crossings": knot.crossings,
        "runs": runs,
    }


def _as_integers(polygon: Necklace) -> str:
    """Return the FCC sites as integer triples of even sum, which every reader scales back to bonds of 2."""
    sites = np.rint(polygon.points / UNIT).astype(int)
    return "".join(f"{x}\t{y}\t{z}\n" for x, y, z in sites)


def report(rows: Sequence[Row], folder: Path) -> str:
    """Write the tables and the plot. The records are read now, so a finished study takes in new ones."""
    points = [*family_points(rows), *table_points(Store.shipped())]
    groups = groups_of(points)
    extras = ({"gap": p.gap, "share": round(p.gap / p.lattice_length, 4)} for p in points)
    write_table([asdict(point) | extra for point, extra in zip(points, extras, strict=True)], folder)
    write_table([_fits(group) for group in groups], folder, "fits.csv")
    write_plot(draw(groups), folder)
    unproved = sum(bool(point.unproved) for point in points)
    return "\n".join(
        [
            LINE.format("", "effort", "knots", "sum N_L", "sum N_P", "gap/N_L", "exponent"),
            *(_line(group) for group in groups),
            "",
            "The exponent is b in N_L - N_P = a C^b, with a 95% interval from the scatter alone.",
            "Klotz guesses 2/3 for alternating knots and 1/2 for the others.",
            "Both counts are upper bounds, so their difference bounds nothing.",
            f"Runs that met a lower count than they could prove: {unproved}.",
        ]
    )


def _fits(group: Group) -> Row:
    row: Row = {"group": group.name, "divisor": group.divisor, "knots": len(group.points)}
    row |= {"share": round(group.share, 4)}
    for name, fields in LAWS.items():
        if law := group.law(*fields):
            row |= {f"{name}_exponent": round(law.exponent, 3), f"{name}_margin": round(law.margin, 3)}
    return row


def _line(group: Group) -> str:
    effort = {None: "", 1: "1"}.get(group.divisor, f"1/{group.divisor}")
    totals = group.total("lattice_length"), group.total("spheres")
    law = str(group.gap_law or "no fit")
    return LINE.format(group.name, effort, len(group.points), *totals, f"{group.share:.1%}", law)
