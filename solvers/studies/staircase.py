"""The fewest spheres that tie a knot, against the bond ratio: what is reached, and what is excluded."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.ticker import MaxNLocator

from models.errors import PearlsError
from models.formats import write_necklace
from models.knots import parse_knot
from models.necklace import Necklace
from models.verification import verify
from solvers.solve import solve
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import new_figure, write_plot, write_table

KNOT, COUNTS = "3_1", range(11, 17)
ROOMY_RATIO = 1.2  # at which each of those counts ties it
EFFORT = 0.1  # of each run, at a study effort of 1
TICKS = 1000  # ratios are whole numbers of these in a unit
SHOWN = 0.88, 1.2


def pieces(settings: Settings) -> Iterator[Piece]:
    for spheres in COUNTS:
        yield Piece(f"{spheres} spheres", partial(_search, spheres, settings))


def _search(spheres: int, settings: Settings, folder: Path) -> Row:
    """Find the most clearance, and then shrink the necklace until nearly none is left."""
    roomy = solve(settings.instance(KNOT, EFFORT, spheres=spheres, bond_ratio=ROOMY_RATIO)).necklace
    if roomy is None:
        raise PearlsError(f"no necklace of {spheres} spheres was found with this effort")
    distance = (2 + roomy.clearance) / ROOMY_RATIO
    ratio = math.ceil(2 / distance * TICKS) / TICKS
    necklace = Necklace(roomy.points * ratio / ROOMY_RATIO, bond_ratio=ratio)
    verdict = verify(necklace, KNOT)
    if not (verdict.proved and verdict.matches):
        raise PearlsError(f"the necklace of {spheres} spheres is not proved at the bond ratio {ratio}")
    write_necklace(necklace, folder / (file := f"{KNOT}-{spheres}.tsv"))
    return {"spheres": spheres, "least_distance": round(distance, 6), "bond_ratio": ratio, "file": file}


def staircase(rows: list[Row]) -> Iterator[tuple[float, int, float]]:
    """Yield each ratio with its proved bound, and the fewest spheres reached, which may be infinite."""
    knot = parse_knot(KNOT)
    for ticks in range(round(SHOWN[0] * TICKS), round(SHOWN[1] * TICKS) + 1):
        ratio = ticks / TICKS
        fewest = min((row["spheres"] for row in rows if row["bond_ratio"] <= ratio), default=math.inf)
        yield ratio, knot.bound_with_bonds(ratio)[0], fewest


def report(rows: list[Row], folder: Path) -> str:
    columns = "spheres", "least_distance", "bond_ratio", "file"
    write_table([{key: row[key] for key in columns} for row in rows], folder)
    ratios, bounds, fewest = np.transpose(list(staircase(rows)))
    figure, top = new_figure(), max(COUNTS) + 1
    axes = figure.subplots()
    axes.fill_between(
        ratios, bounds, np.minimum(fewest, top), step="post", color="0.88", linewidth=0, label="open"
    )
    axes.step(ratios, np.minimum(fewest, top), where="post", color="C0", label="a proved necklace")
    axes.step(ratios, bounds, where="post", color="C3", linestyle=":", label="the proved bound")
    exact = {int(count): ratios[(bounds == count) & (fewest == count)] for count in bounds[bounds == fewest]}
    firsts, lasts = ([each[end] for each in exact.values()] for end in (0, -1))
    axes.hlines(list(exact), firsts, lasts, color="black", linewidth=4, label="exact", zorder=3)
    axes.set(xlabel="bond ratio", ylabel="fewest spheres that tie a knot", xlim=SHOWN)
    axes.set_ylim(min(COUNTS) - 1.4, top - 0.4)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False)
    write_plot(figure, folder)
    lines = [
        f"{count} spheres, for bond ratios from {each[0]} to {each[-1]}" for count, each in exact.items()
    ]
    return "\n".join(["The fewest spheres that tie a knot are exactly:", *lines])
