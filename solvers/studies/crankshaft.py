"""Which of the paper's knots get below their lattice length by crankshaft moves alone?"""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from models.crankshaft import read_moves, replay, write_moves
from models.errors import PearlsError
from models.formats import read_necklace, write_necklace
from models.knots import Knot, parse_knot
from models.literature import PAPER_KNOTS, lattice_length
from models.necklace import Necklace
from models.verification import verify
from solvers.backends import get_backend
from solvers.judging.candidate import Candidate
from solvers.records import Store
from solvers.records.holdings import paper_count
from solvers.records.render import latex_name
from solvers.runtime.budget import Budget
from solvers.search.crankshaft import search
from solvers.search.crankshaft.elimination import lattice_starts
from solvers.search.crankshaft.linkage import Linkage
from solvers.search.crankshaft.steering import Steering
from solvers.search.interface import Task
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.outputs import new_figure, write_plot, write_table

SEED_EFFORT, SHORTEST_EFFORT, ANY_EFFORT = 0.4, 0.3, 0.35  # for each knot
OPENING_TRIES = 12
BAR = 0.38  # its width


def pieces(settings: Settings) -> Iterator[Piece]:
    return (Piece(name, partial(study_knot, name, settings)) for name in PAPER_KNOTS)


def study_knot(name: str, settings: Settings, folder: Path) -> Row:
    """Search from the shortest lattice polygons alone, and then from those up to two sites longer too."""
    knot = parse_knot(name)
    seeds = settings.lattice_seeds(knot, SEED_EFFORT)
    shortest = [seed for seed in seeds if seed.spheres == seeds[0].spheres]
    first = _fewest(knot, shortest, SHORTEST_EFFORT, settings)
    second = _fewest(knot, seeds, ANY_EFFORT, settings)
    best = second if second.necklace.spheres < first.necklace.spheres else first
    if best is second and first.necklace.spheres < seeds[0].spheres:
        _save(first, knot, folder, f"{name}-from-shortest")
    saved = _save(best, knot, folder, name)
    return {
        "knot": name,
        "lattice_length": lattice_length(name),
        "shortest_seed": seeds[0].spheres,
        "shortest_seeds": len(shortest),
        **_openings(shortest, settings),
        "spheres_from_shortest": first.necklace.spheres,
        "spheres": best.necklace.spheres,
        **saved,
    }


def report(rows: Sequence[Row], folder: Path) -> str:
    table = [row | _others(row["knot"]) for row in rows]
    write_table(table, folder)
    _plot(table, folder)
    below = [row for row in table if row["spheres"] < row["lattice_length"]]
    direct = sum(row["spheres_from_shortest"] < row["lattice_length"] for row in table)
    lines = [
        f"{row['knot']:<7}{row['lattice_length']:>4}{row['spheres_from_shortest']:>15}{row['spheres']:>10}"
        f"{row['sites']:>7}{row['moves']:>7}"
        for row in table
    ]
    return "\n".join(
        [
            f"Crankshaft moves get below N_L for {len(below)} of {len(table)} knots, "
            f"and for {direct} from a shortest lattice polygon.",
            "knot    N_L  from shortest  from any  sites  moves",
            *lines,
        ]
    )


def _fewest(knot: Knot, seeds: Sequence[Necklace], effort: float, settings: Settings) -> Candidate:
    budget = Budget(effort * settings.effort)
    *_, last = search(Task(seeds, None, knot.sphere_lower_bound, get_backend(), budget, settings.random_seed))
    return last


def _openings(seeds: Sequence[Necklace], settings: Settings) -> Row:
    """Count how often the moves get off all the contacts of a shortest polygon."""
    starts, random = lattice_starts(seeds), np.random.default_rng(settings.random_seed)
    tries = max(1, round(OPENING_TRIES * settings.effort))
    linkages = (Linkage(starts[choice]) for choice in random.integers(len(starts), size=tries))
    return {
        "opened": sum(Steering(linkage, Budget(), random).leave_lattice() for linkage in linkages),
        "tries": tries,
    }


def _save(candidate: Candidate, knot: Knot, folder: Path, stem: str) -> Row:
    """Save the moves and their end, and prove both again from the files."""
    assert candidate.moves
    moves_file, necklace_file = folder / "moves" / f"{stem}.json.gz", folder / "necklaces" / f"{stem}.tsv"
    write_moves(candidate.moves, moves_file)
    write_necklace(candidate.necklace, necklace_file)
    moves, necklace = read_moves(moves_file), read_necklace(necklace_file).necklace
    verdict = verify(necklace, knot)
    if not (replay(moves).necklace == necklace and verdict.proved and verdict.ties):
        raise PearlsError(f"{moves_file} does not lead to a proved necklace of {knot.name}")
    return {"sites": len(moves.sites), "moves": len(moves.moves)}


def _others(name: str) -> Row:
    record = Store.shipped().best(name)
    return {"paper_spheres": paper_count(name), "record_spheres": record and record.spheres}


def _plot(rows: Sequence[Row], folder: Path) -> None:
    def saving(key: str) -> list[float]:
        return [row["lattice_length"] - row[key] if row[key] else np.nan for row in rows]

    figure = new_figure(7.6, 3.6)
    axes, places = figure.add_subplot(), np.arange(len(rows))
    bars = [
        axes.bar(places - BAR / 2, saving("spheres_from_shortest"), BAR, color="#9ecae1"),
        axes.bar(places + BAR / 2, saving("spheres"), BAR, color="#2171b5"),
    ]
    marks = [
        *axes.plot(places, saving("paper_spheres"), "o", color="#d95f02", markerfacecolor="white"),
        *axes.plot(places, saving("record_spheres"), "_", color="black", markersize=22),
    ]
    axes.set_xticks(places, [latex_name(row["knot"]) for row in rows])
    axes.yaxis.get_major_locator().set_params(integer=True)  # type: ignore[call-arg]
    axes.set(xlabel="knot", ylabel="spheres below $N_L$")
    labels = ["crankshaft, from $N_L$ sites", "crankshaft, from up to $N_L + 2$", "Klotz (2026)", "record"]
    handles: list[Any] = [*bars, *marks]
    figure.legend(handles, labels, loc="outside upper center", ncols=4, frameon=False, fontsize=9)
    write_plot(figure, folder)
