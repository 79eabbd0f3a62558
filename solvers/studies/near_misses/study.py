"""Do other kinds of start close the record table's nearest misses? Each gets as many trials as the usual."""

import math
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import islice
from pathlib import Path

import numpy as np

from models.formats import write_necklace
from models.geometry import Points
from models.knots import Knot, parse_knot, prime_names
from models.necklace import Necklace
from solvers.backends import get_backend
from solvers.judging.candidate import Candidate
from solvers.judging.judge import Judge
from solvers.records import Store
from solvers.records.journal import read_journal
from solvers.runtime.parallel import in_order
from solvers.search.finishing import polished
from solvers.search.hopping import LAG
from solvers.search.starts import QUICK
from solvers.search.trial import Found, Trial
from solvers.studies.interface import Piece, Row, Settings
from solvers.studies.near_misses.arcs import SYMMETRIES, Arc, Symmetry
from solvers.studies.near_misses.neighbours import neighbour_starts
from solvers.studies.near_misses.splicing import spliced
from solvers.studies.near_misses.symmetric import breed, symmetric_starts
from solvers.studies.outputs import new_figure, write_plot, write_table

KNOTS, TRIALS, SEED_EFFORT = 60, 300, 0.2
PARENTS = 0.3  # the best share of the lattice trials are the population
ATTEMPTS = 10  # at a start, for each trial
BRED = {"inversion": 30_000, "period 2": 8000, "period 3": 2000}  # attempts; fewer knots have a period
IDEAS = ("lattice", "more lattice", "symmetry", "splicing", "crossing changes")
SAME = 1e-6  # least distances this close are one optimum


def pieces(settings: Settings) -> list[Piece]:
    return [
        Piece(f"{name} with {spheres}", partial(try_ideas, parse_knot(name), spheres, settings))
        for name, spheres in nearest_misses(Store.shipped())[:KNOTS]
    ]


def nearest_misses(store: Store) -> list[tuple[str, int]]:
    """Return each prime to 10 crossings with the count below its record, the narrowest misses first."""
    wanted = {row.knot: row.spheres - 1 for name in prime_names(3, 10) if (row := store.row(name))}
    entries = [entry for entry in read_journal(store) if entry.miss_spheres == wanted.get(entry.knot, 0)]
    entries.sort(key=lambda entry: -(entry.miss_clearance or 0.0))
    return [(name, wanted[name]) for name in dict.fromkeys(entry.knot for entry in entries)]


def try_ideas(knot: Knot, spheres: int, settings: Settings, folder: Path) -> Row:
    """Return the greatest least distance that each idea leads to, and save any necklace in `folder`."""
    choices, trials = np.random.default_rng(settings.random_seed), math.ceil(TRIALS * settings.effort)
    seeds = settings.lattice_seeds(knot, SEED_EFFORT)

    def pick(polygons: list[Points]) -> Points:
        return polygons[choices.integers(len(polygons))]

    def hop(draw: Callable[[], Points | None]) -> list[Found]:
        starts = islice((s for s in (draw() for _ in range(ATTEMPTS * trials)) if s is not None), trials)
        jobs = (Trial(start, spheres, (int(choices.integers(2**62)),), QUICK[0]).run for start in starts)
        return ranked(in_order(jobs, settings.workers, LAG), spheres)

    broods = _broods(settings.effort, settings.random_seed)
    arcs = [(symmetry, arc) for symmetry, brood in broods for arc in brood.get(knot.name, [])]
    on_lattice, changed = partial(pick, [seed.points for seed in seeds]), neighbour_starts(knot, settings)
    first = hop(on_lattice)
    parent = partial(pick, [found.points for found in first[: math.ceil(PARENTS * len(first))]])
    others = [
        hop(on_lattice),
        hop(partial(next, symmetric_starts(arcs, knot, spheres, choices))) if arcs else [],
        hop(lambda: spliced(parent(), parent(), choices)),
        hop(partial(pick, changed)) if changed else [],
    ]
    row: Row = {"knot": knot.name, "spheres": spheres}
    for idea, finds in zip(IDEAS, [first, *others], strict=True):
        best = Judge(knot).best_of(polished(Candidate(Necklace(f.points)), get_backend()) for f in finds[:2])
        row |= {idea: round(best.necklace.least_distance, 7) if best else None, f"{idea} trials": len(finds)}
        if best and best.proved:
            write_necklace(
                best.necklace, folder / f"{knot.table_name}-{spheres}-{idea.replace(' ', '-')}.tsv"
            )
    return row


def ranked(finds: Iterable[Found], spheres: int) -> list[Found]:
    """Return the finds at this count, the best first."""
    return sorted((found for found in finds if found.spheres == spheres), key=lambda found: -found.distance)


@cache
def _broods(effort: float, random_seed: int) -> list[tuple[Symmetry, dict[str, list[Arc]]]]:
    """Return each symmetry with its arcs of each knot. All the pieces share them."""
    choices = np.random.default_rng(random_seed)
    return [(each, breed(each, math.ceil(BRED[each.name] * effort), choices)) for each in SYMMETRIES]


def report(rows: list[Row], folder: Path) -> str:
    write_table(rows, folder)
    figure, lines = new_figure(), [f"{len(rows)} near misses, against the first lattice trials:"]
    axes = figure.subplots()
    for number, idea in enumerate(IDEAS[1:]):
        tried = [row for row in rows if row[idea] is not None and row["lattice"] is not None]
        gains = np.array([row[idea] - row["lattice"] for row in tried])
        axes.plot(gains, number + np.linspace(-0.25, 0.25, len(gains)), "o", markersize=4, alpha=0.7)
        lines.append(
            f"  {idea:<17}had starts for {len(tried)}; nearer for {(gains > SAME).sum()}, the same for "
            f"{(abs(gains) <= SAME).sum()}; necklaces found: {sum(row[idea] >= 2 for row in tried)}"
        )
    axes.axvline(0, color="0.6", linewidth=0.8, zorder=0)
    axes.set_yticks(range(len(IDEAS) - 1), IDEAS[1:])
    axes.set_xlabel("least distance, minus that from the first lattice trials")
    write_plot(figure, folder)
    return "\n".join(lines)
