"""How settled the table is: the share of random knots and links whose counts a default run beats."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator
from scipy.stats import binomtest

from models.errors import PearlsError
from models.formats import write_necklace
from models.instance import AtMost, Instance
from models.knots import link_names, prime_names
from solvers.records import Store
from solvers.solve import solve
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import new_figure, write_plot, write_table

CROSSINGS, SAMPLE = (11, 13), 300
FRESH = 1_000_000  # added to the random seed, so that no job of a sweep is repeated
COUNTS = {"records": ("record", "spheres"), "lattice polygons": ("lattice_length", "sites")}  # stored, found


def pieces(settings: Settings) -> Iterator[Piece]:
    names = [*prime_names(*CROSSINGS), *link_names(*CROSSINGS)]
    for name in np.random.default_rng(settings.random_seed).choice(names, SAMPLE, replace=False).tolist():
        yield Piece(f"a run of {name}", partial(_run_again, name, settings))


def _run_again(name: str, settings: Settings, folder: Path) -> Row:
    store = Store.shipped()
    if not ((row := store.row(name)) and row.lattice_length):
        raise PearlsError(f"this study needs a record and a lattice polygon of {name} in {store.folder}")
    seed = settings.random_seed + FRESH
    instance = Instance(name, effort=AtMost(settings.effort), random_seed=seed, workers=settings.workers)
    result = solve(instance, only_best=True)
    if result.necklace and result.necklace.spheres < row.spheres:
        write_necklace(result.necklace, folder / f"{name}.tsv")
    if result.lattice_polygon and result.lattice_polygon.spheres < row.lattice_length:
        write_necklace(result.lattice_polygon, folder / f"{name}-lattice.tsv")
    return {
        "crossings": row.crossings,
        "knot": name,
        "effort": settings.effort,
        "record": row.spheres,
        "spheres": result.necklace.spheres if result.necklace else None,
        "lattice_length": row.lattice_length,
        "sites": result.lattice_length,
    }


def report(rows: Sequence[Row], folder: Path) -> str:
    write_table(rows, folder)
    figure, lines = new_figure(), []
    axes = figure.subplots()
    for place, (what, (stored, found)) in enumerate(COUNTS.items()):
        changes = [row[found] - row[stored] for row in rows if row[found]]
        values, counts = np.unique(changes, return_counts=True)
        axes.bar_label(axes.bar(values + 0.4 * place - 0.2, counts, 0.4, label=what))
        beaten = sum(change < 0 for change in changes)
        low, high = binomtest(beaten, len(rows)).proportion_ci()
        lines.append(
            f"{what}: {beaten} of {len(rows)} beaten (95% interval {low:.1%} to {high:.1%}), "
            f"{changes.count(0)} matched"
        )
    axes.set(xlabel="the run's count, less the table's", ylabel="knots and links")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False)
    write_plot(figure, folder)
    saved = "Each find is saved as KNOT.tsv or KNOT-lattice.tsv, for `pearls records add`."
    return "\n".join([*lines, saved])
