"""How many spheres can stay on the FCC lattice in a necklace shorter than any known lattice polygon."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from models.formats import write_necklace
from models.literature import PAPER_KNOTS, lattice_length
from solvers.records.render import latex_name
from solvers.solve import solve
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import new_figure, write_plot, write_table

KLOTZ = {("6_1", 26): 16, ("8_1", 33): 26, ("10_124", 32): 22}  # spheres on the lattice in Klotz (2026)
MOST_SAVED = 4  # those three knots are tried at up to this many spheres below their lattice length
OTHER_EFFORT = 0.5  # of the runs that the paper has no figure for, against those that it has


def pieces(settings: Settings) -> Iterator[Piece]:
    problems = [*KLOTZ, *((knot, (lattice_length(knot) or 0) - 1) for knot in PAPER_KNOTS)]
    for knot, _ in KLOTZ:
        problems += [(knot, (lattice_length(knot) or 0) - saved) for saved in range(1, MOST_SAVED + 1)]
    for knot, spheres in dict.fromkeys(problems):
        yield Piece(f"{knot} at {spheres}", partial(_search, knot, spheres, settings))


def _search(knot: str, spheres: int, settings: Settings, folder: Path) -> Row:
    effort = 1 if (knot, spheres) in KLOTZ else OTHER_EFFORT
    instance = settings.instance(knot, effort, spheres=spheres, keep_on_lattice=True)
    result = solve(instance)
    row = {"knot": knot, "spheres": spheres, "lattice_length": lattice_length(knot)}
    if result.necklace is None:
        return row | {"on_lattice": None}
    file, pinned = f"{knot}-{spheres}.tsv", set(result.on_lattice)
    write_necklace(result.necklace, folder / file)
    return row | {
        "on_lattice": len(pinned),
        "klotz_on_lattice": KLOTZ.get((knot, spheres)),
        "free_stretches": sum(sphere % spheres + 1 not in pinned for sphere in pinned),
        "free_clearance": round(instance.restraints.clearance(result.necklace), 9),
        "file": file,
    }


def report(rows: list[Row], folder: Path) -> str:
    rows = sorted(rows, key=lambda row: (*map(int, row["knot"].split("_")), -row["spheres"]))
    write_table(
        [{k: v for k, v in row.items() if k not in ("cpu_seconds", "version")} for row in rows], folder
    )
    figure = new_figure(9.0, 3.8)
    by_knot, by_saving = figure.subplots(1, 2, width_ratios=(2, 1))
    found = [row for row in rows if row["on_lattice"] is not None]
    _draw_knots(by_knot, [row for row in found if row["spheres"] == row["lattice_length"] - 1])
    _draw_savings(by_saving, found)
    write_plot(figure, folder)
    return "\n".join(["Spheres on the FCC lattice, in proved necklaces:", *map(_line, rows)])


def _line(row: Row) -> str:
    if row["on_lattice"] is None:
        return f"{row['knot']}: no necklace of {row['spheres']} spheres was found"
    paper = f" (Klotz 2026: {row['klotz_on_lattice']})" if row["klotz_on_lattice"] else ""
    return f"{row['knot']}: {row['on_lattice']} of {row['spheres']}{paper}"


def _draw_knots(axes: Axes, rows: list[Row]) -> None:
    labels = [latex_name(row["knot"]) for row in rows]
    axes.bar(labels, [row["spheres"] for row in rows], color="0.85", label="all spheres")
    pinned = axes.bar(labels, [row["on_lattice"] for row in rows], color="C0", label="on the lattice")
    axes.bar_label(pinned, label_type="center", color="white", fontsize=8)
    klotz = [row["klotz_on_lattice"] or float("nan") for row in rows]
    axes.plot(labels, klotz, "_", color="black", markersize=16, markeredgewidth=2, label="Klotz (2026)")
    axes.set(ylabel="spheres", title="One sphere below the lattice length, $N = N_L - 1$")
    axes.margins(x=0.01, y=0.14)
    axes.legend(frameon=False, ncols=3, loc="upper left", columnspacing=1)


def _draw_savings(axes: Axes, rows: list[Row]) -> None:
    for (knot, _), marker in zip(KLOTZ, "os^", strict=True):
        own = [row for row in rows if row["knot"] == knot]
        saved = [0, *(row["lattice_length"] - row["spheres"] for row in own)]
        shares = [1, *(row["on_lattice"] / row["spheres"] for row in own)]
        axes.plot(saved, shares, marker=marker, label=latex_name(knot))
    axes.set(xlabel="spheres saved, $N_L - N$", ylabel="share on the lattice", ylim=(0, 1.05))
    axes.set_title("With fewer spheres")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(frameon=False, loc="lower left")
