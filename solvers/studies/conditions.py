"""The fewest spheres that tie each knot to 7 crossings, against bond ratio, least angle and tube width."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from models.formats import write_necklace
from models.knots import prime_names
from solvers.records.render import latex_name
from solvers.solve import solve
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import new_figure, write_plot, write_table

CROSSINGS = 7
SIZES = {
    "bond_ratio": (0.7, 0.8, 0.9, 0.97, 1.0, 1.1, 1.2, 1.3, 1.4),
    "least_angle": (90, 105, 120, 130, 140, 150),
    "tube": (5.5, 5.75, 6.0, 6.5, 7.0, 8.0),
}
LABELS = {"bond_ratio": "bond ratio", "least_angle": "least angle, degrees", "tube": "tube diameter"}
EFFORT = 0.05  # of each run, at a study effort of 1
MARKERS = "osD^v<>"


def pieces(settings: Settings) -> Iterator[Piece]:
    for knot in prime_names(3, CROSSINGS):
        for key, sizes in SIZES.items():
            for size in sizes:
                yield Piece(f"{knot} {key} {size}", partial(_search, knot, key, size, settings))


def _search(knot: str, key: str, size: float, settings: Settings, folder: Path) -> Row:
    result = solve(settings.instance(knot, EFFORT, **{key: size}), only_best=True)
    row = {"knot": knot, "condition": key, "size": size}
    if not (result.necklace and result.verdict):
        return row | dict.fromkeys(("spheres", "clearance_bound", "file"))
    file = f"{knot}/{key}-{size}.tsv"
    write_necklace(result.necklace, folder / file)
    return row | {
        "spheres": result.necklace.spheres,
        "clearance_bound": result.verdict.clearance_bound,
        "file": file,
    }


def report(rows: list[Row], folder: Path) -> str:
    columns = "knot", "condition", "size", "spheres", "clearance_bound", "file"
    write_table([{key: row[key] for key in columns} for row in rows], folder)
    knots, figure = list(dict.fromkeys(row["knot"] for row in rows)), new_figure(9.6, 4.4)
    lines = ["The fewest spheres found, each proved; - where none was found:"]
    for axes, key in zip(figure.subplots(1, len(SIZES), sharey=True, squeeze=False)[0], SIZES, strict=True):
        lines.append(f"{LABELS[key]:<22}" + "".join(f"{size:>6}" for size in SIZES[key]))
        for number, knot in enumerate(knots):
            found = {r["size"]: r["spheres"] for r in rows if (r["knot"], r["condition"]) == (knot, key)}
            lines.append(f"  {knot:<20}" + "".join(f"{count or '-':>6}" for count in found.values()))
            crossings, place = map(int, knot.split("_"))
            style = {"color": colormaps["viridis"]((crossings - 3) / 4.6), "marker": MARKERS[place - 1]}
            counts = [count or float("nan") for count in found.values()]
            axes.plot(
                list(found),
                counts,
                label=latex_name(knot),
                markersize=3.5,
                linewidth=0.9,
                zorder=-number,
                **style,
            )
        axes.set(xlabel=LABELS[key])
        axes.yaxis.set_major_locator(MaxNLocator(integer=True))
    figure.axes[0].set(ylabel="fewest spheres found")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    write_plot(figure, folder)
    return "\n".join(lines)
