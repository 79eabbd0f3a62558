"""The fewest spheres that tie a knot between two planes, against the planes' distance."""

import math
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from models.conditions.built_in import Container
from models.formats import write_necklace
from models.knots import Knot
from models.necklace import Necklace
from models.restraints import Restraints
from solvers.backends import get_backend, maximise_clearance
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge
from solvers.records.render import latex_name
from solvers.solve import solve
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import new_figure, write_plot, write_table

KNOTS = ("3_1", "4_1")
THRESHOLD = 3.4142135624  # 2 + √2, rounded up
HEIGHTS = (THRESHOLD, 3.42, 3.45, 3.5, 3.55, 3.6, 3.7, 3.8, 3.9, 4.0, 4.2, 4.4, 4.6, 4.8, 5.0, 5.5)
EFFORT = 0.25  # of each run, at a study effort of 1
TICKS = 10_000  # a case is lowered to a whole number of these in a unit of height
FIRST_DROP = 512  # ticks; small enough that the necklace follows the lid


def pieces(settings: Settings) -> Iterator[Piece]:
    for knot in KNOTS:
        yield Piece(f"{knot} free", partial(_search, knot, None, settings))
        for height in HEIGHTS:
            yield Piece(f"{knot} in {height}", partial(_search, knot, height, settings))


def _search(knot: str, height: float | None, settings: Settings, folder: Path) -> Row:
    instance = settings.instance(knot, EFFORT, height=height)
    result = solve(instance)
    assert result.necklace and result.verdict  # lattice seeds are proved in any case that holds a knot
    row = {
        "knot": knot,
        "height": height,
        "spheres": result.necklace.spheres,
        "clearance_bound": result.verdict.clearance_bound,
        "miss_least_distance": round(result.miss.least_distance, 6) if result.miss else None,
    }
    if height is None:
        return row
    lowest, necklace = lowered(result.necklace, instance.knot, height)
    file = f"{knot}-from-{height}.tsv"
    write_necklace(necklace, folder / file)
    return row | {"lowest_height": lowest, "file": file}


def lowered(necklace: Necklace, knot: Knot, height: float) -> tuple[float, Necklace]:
    """Lower the lid on a proved necklace for as long as its local optimum stays proved."""
    backend, drop = get_backend(), FIRST_DROP
    ticks = math.ceil(Container("height", height).measured(necklace) * TICKS)
    while drop:
        case = Restraints.of(height=(ticks - drop) / TICKS)
        optimum = maximise_clearance(case.placed(necklace), backend, case).necklace
        judged = Judge(knot, case).best_of([Candidate(optimum)]) if optimum.is_valid else None
        if judged and judged.proved:
            ticks, necklace = ticks - drop, judged.necklace
            height = ticks / TICKS
        else:
            drop //= 2
    return height, necklace


def report(rows: list[Row], folder: Path) -> str:
    columns = "knot", "height", "spheres", "clearance_bound", "miss_least_distance", "lowest_height", "file"
    write_table([{key: row.get(key) for key in columns} for row in rows], folder)
    figure, lines = new_figure(8.0, 3.4), []
    for axes, knot in zip(figure.subplots(1, len(KNOTS), squeeze=False)[0], KNOTS, strict=True):
        confined = [row for row in rows if row["knot"] == knot and row["height"]]
        [free] = [row["spheres"] for row in rows if row["knot"] == knot and not row["height"]]
        _draw(axes, knot, confined, free)
        found = ", ".join(f"{spheres} from {height}" for height, spheres in steps(confined))
        lines.append(f"{knot}: {found}; {free} without a case")
    figure.legend(
        *figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False
    )
    write_plot(figure, folder)
    return "\n".join(
        ["The fewest spheres found, and the least height in which each count is proved:", *lines]
    )


def steps(rows: list[Row]) -> list[tuple[float, int]]:
    """Return each height at which the fewest spheres found falls, with the new count."""
    falls: list[tuple[float, int]] = []
    for height, spheres in sorted((row["lowest_height"], row["spheres"]) for row in rows):
        if not falls or spheres < falls[-1][1]:
            falls.append((height, spheres))
    return falls


def _draw(axes: Axes, knot: str, rows: list[Row], free: int) -> None:
    heights, counts = zip(*steps(rows), strict=True)
    left, right = THRESHOLD - 0.2, HEIGHTS[-1] + 0.1
    axes.axvspan(left, THRESHOLD, color="0.88", linewidth=0, label=r"no knot: $H < 2 + \sqrt{2}$")
    axes.axhline(free, color="0.4", linestyle=":", label="without a case")
    axes.step([*heights, right], [*counts, counts[-1]], where="post", color="C0", label="proved upper bound")
    searched = [row["height"] for row in rows], [row["spheres"] for row in rows]
    axes.plot(*searched, "o", color="C0", markersize=4, markerfacecolor="white", label="one search")
    for height, spheres in steps(rows)[1:]:
        axes.annotate(f"{height:.4f}", (height, spheres), (4, 5), textcoords="offset points", fontsize=8)
    axes.set(title=latex_name(knot), xlabel="height of the case, $H$", ylabel="fewest spheres found")
    axes.set(xlim=(left, right), ylim=(min(*counts, free) - 0.6, max(counts) + 0.6))
    axes.yaxis.set_major_locator(MaxNLocator(integer=True))
