"""The least minimum-distance energy at each count. Does the best count lie near the pearl necklace number?"""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from models.errors import PearlsError
from models.formats import read_polygon, write_necklace
from models.geometry import Points
from models.knots import knot_from_polygon, parse_knot, prime_names
from models.literature import lattice_length
from models.md_energy import md_energy
from models.storage import shipped
from solvers.records import Store
from solvers.records.render import latex_name
from solvers.runtime.budget import Budget
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.md_energy.descent import FINE
from solvers.studies.md_energy.minimum import identified, lowest, minimise_energy
from solvers.studies.md_energy.reshaping import settled
from solvers.studies.outputs import new_figure, write_plot, write_table

MODES = ("equal", "free")
BELOW, ABOVE = 8, 12  # the counts run from this far below N_L to this far above
SEED_EFFORT, FIRST_EFFORT, COUNT_EFFORT = 0.1, 0.08, 0.009  # the lattice; the first count; each visit after
FLAT = 1.005  # counts within this factor of the least energy are reported as its neighbourhood
PAPER_ENERGY = 133  # Klotz (2026), for 5_1 with 21 vertices

Profile = dict[int, Points]  # the lowest polygon at each count


def pieces(settings: Settings) -> Iterator[Piece]:
    yield Piece("the paper's 5_1", partial(study_published, settings))
    for name in prime_names(3, 6):
        yield Piece(name, partial(study_knot, name, settings))


def study_published(settings: Settings, folder: Path) -> Row:
    """Minimise from the paper's necklace: to the nearest minimum, and then with hops."""
    points = read_polygon(shipped("instances") / "published" / "5_1.csv").points
    row: Row = {"necklace": round(md_energy(points), 4)}
    for mode in MODES:
        nearest = settled(points, mode == "free", Budget(), FINE)
        found = minimise_energy(points, None, mode == "free", settings.effort, settings.random_seed)
        if nearest is None or found is None:
            raise PearlsError("the paper's 5_1 could not be minimised")
        row[f"nearest_{mode}"] = round(
            identified(nearest, knot_from_polygon(points), mode == "free").energy, 4
        )
        row[mode] = round(found.energy, 4)
        write_necklace(found.points, folder / "polygons" / f"published-5_1-{mode}.tsv")
    return row


def study_knot(name: str, settings: Settings, folder: Path, counts: Sequence[int] | None = None) -> Row:
    knot, random = parse_knot(name), np.random.default_rng(settings.random_seed)
    seeds = [seed.points for seed in settings.lattice_seeds(knot, SEED_EFFORT)]
    middle = lattice_length(name) or len(seeds[0])
    counts = counts or range(middle - BELOW, middle + ABOVE + 1)
    equal = _profile(seeds, counts, False, {}, settings.effort, random)
    free = _profile(seeds, counts, True, equal, settings.effort, random)
    row: Row = {"knot": name}
    for mode, profile in zip(MODES, (equal, free), strict=True):
        minima = {count: identified(profile[count], knot, mode == "free") for count in sorted(profile)}
        row[mode] = {count: round(minimum.energy, 4) for count, minimum in minima.items()}
        best = min(minima.values(), key=lambda minimum: minimum.energy)
        write_necklace(best.points, folder / "polygons" / f"{name}-{mode}.tsv")
    return row


def report(rows: Sequence[Row], folder: Path) -> str:
    published, *knots = rows
    table = [
        {"knot": row["knot"], "vertices": count, "equal": row["equal"].get(count), "free": energy}
        for row in knots
        for count, energy in row["free"].items()
    ]
    write_table(table, folder)
    minima = [_minima(row) for row in knots]
    write_table(minima, folder, "minima.csv")
    _plot(knots, minima, folder)
    return "\n".join(
        [
            f"The paper's 5_1 has energy {published['necklace']:.3f}. At 21 vertices the least found is "
            f"{published['equal']:.3f} with equal edges and {published['free']:.3f} with free ones; "
            f"the paper gives {PAPER_ENERGY}.",
            "knot  N_P  N_L" + "".join(f"  {mode + ': count':>12}  within 0.5%   energy" for mode in MODES),
            *(
                f"{row['knot']:<5}{row['record_spheres'] or '-':>4}{row['lattice_length']:>5}"
                + "".join(
                    f"{row[f'{mode}_count']:>14}{row[f'{mode}_flat']:>13}{row[f'{mode}_energy']:>9.3f}"
                    for mode in MODES
                )
                for row in minima
            ),
        ]
    )


def _profile(
    seeds: Sequence[Points],
    counts: Sequence[int],
    free_lengths: bool,
    known: Profile,
    effort: float,
    random: np.random.Generator,
) -> Profile:
    """Search the middle count from the seeds, then sweep up, down and back, each from the one before."""
    best, middle = dict(known), len(counts) // 2
    last = best.get(counts[middle], seeds[0])
    for visit, count in enumerate([*counts[middle:], *counts[::-1], *counts[:middle]]):
        budget = Budget((COUNT_EFFORT if visit else FIRST_EFFORT) * effort)
        found = lowest([last, *seeds], count, free_lengths, budget, random)
        if rivals := [each for each in (found, best.get(count)) if each is not None]:
            last = best[count] = min(rivals, key=md_energy)
    return best


def _minima(row: Row) -> Row:
    record = Store.shipped().best(row["knot"])
    spheres = record.spheres if record else None
    fields = {"knot": row["knot"], "record_spheres": spheres, "lattice_length": lattice_length(row["knot"])}
    for mode in MODES:
        energies = {int(count): energy for count, energy in row[mode].items()}
        least, count = min((energy, count) for count, energy in energies.items())
        flat = [count for count, energy in energies.items() if energy <= FLAT * least]
        fields |= {
            f"{mode}_count": count,
            f"{mode}_flat": f"{min(flat)}-{max(flat)}",
            f"{mode}_energy": least,
        }
        fields[f"{mode}_energy_at_record"] = energies.get(spheres or 0)
    return fields


def _plot(knots: Sequence[Row], minima: Sequence[Row], folder: Path) -> None:
    figure = new_figure(9.0, 4.0)
    curves, counts = figure.subplots(1, 2, width_ratios=(3, 2))
    for number, (row, best) in enumerate(zip(knots, minima, strict=True)):
        colour, label = f"C{number}", latex_name(row["knot"])
        for mode, style, face, size in zip(MODES, ("-", "--"), (colour, "none"), (4, 8), strict=True):
            places, energies = [int(count) for count in row[mode]], list(row[mode].values())
            curves.plot(
                places, energies, style, color=colour, linewidth=1, label=label if style == "-" else ""
            )
            mark = {"marker": "o", "color": colour, "markerfacecolor": face, "markersize": size, "zorder": 3}
            curves.plot(best[f"{mode}_count"], best[f"{mode}_energy"], **mark)
            if best["record_spheres"]:
                counts.plot(best["record_spheres"], best[f"{mode}_count"], **mark)
        if best["equal_energy_at_record"]:
            curves.plot(
                best["record_spheres"], best["equal_energy_at_record"], "|", color="black", markersize=9
            )
    curves.set(xlabel="vertices", ylabel="least MD energy found", ylim=(65, 220))
    curves.set_title("equal edges (solid), free (dashed); ticks at $N_P$", fontsize=10)
    counts.axline((15, 15), slope=1, color="grey", linewidth=0.8)
    counts.set(xlabel="$N_P$ (record)", ylabel="count with least energy")
    counts.set_title("equal (dots), free (rings); line at $N_P$", fontsize=10)
    counts.locator_params(integer=True)
    figure.legend(loc="outside right center", frameon=False)
    write_plot(figure, folder)
