"""What a user waits for: whole commands on the clock, start-up included."""

import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from timeit import timeit

import numpy as np

from models.geometry import Points
from models.knots import identify
from models.storage import shipped
from solvers.compare.benchmarks import releases
from solvers.compare.benchmarks.timing import HEADINGS, Usage, run_command
from solvers.search.warm_up import compile_kernels

LARGE = "T(14,15)", 400  # a round knot, which has the most near pairs
MANY_FILES = 250
SMOOTH, SMOOTHER = 600, 6000


def measure(runs: int = 3, beside: Sequence[Path] = ()) -> Iterator[tuple[str, ...]]:
    """With `beside`, the rows of `releases` follow."""

    def typical(*words: str) -> Usage:
        usages = [run_command(words) for _ in range(runs)]
        return Usage(median(u.seconds for u in usages), max(u.megabytes for u in usages))

    compile_kernels()
    yield HEADINGS
    yield "--help", f"{typical('--help').seconds:.2f} s", "under 0.5 s"
    with tempfile.TemporaryDirectory() as folder:
        run = "run", str(shipped("instances") / "8_1.yaml"), "--out", str(Path(folder, "8_1"))
        warm = typical(*run)
        yield "run 8_1", f"{warm.seconds:.1f} s, {warm.megabytes:.0f} MB", "15 s, 1 GB"
        large = run_command(
            ["run", LARGE[0], "--spheres", str(LARGE[1]), "--out", str(Path(folder, "large"))]
        )
        yield f"run {LARGE[0]} with {LARGE[1]}", f"{large.seconds:.1f} s, {large.megabytes:.0f} MB", "1 GB"
    records = sorted(map(str, (shipped("results") / "records").glob("*/*.tsv")))
    yield "verify, one record", f"{typical('verify', records[0]).seconds:.2f} s", "under 2 s"
    many = typical("verify", *islice(cycle(records), MANY_FILES))
    yield f"verify, {MANY_FILES} records", f"{many.seconds:.1f} s", "under 30 s"
    identify(_smooth_curve(SMOOTH + 1))  # loads the catalogue
    smooth, smoother = (_identify_seconds(vertices) for vertices in (SMOOTH, SMOOTHER))
    yield f"identify, {SMOOTH} vertices", f"{smooth:.3f} s", "under 1 s"
    yield (
        f"identify, {SMOOTHER} vertices",
        f"{smoother:.3f} s, {smoother / smooth:.1f} times",
        "under 20 times",
    )
    if beside:
        yield from islice(releases.measure(runs, beside), 1, None)


def _identify_seconds(vertices: int) -> float:
    return timeit(partial(identify, _smooth_curve(vertices)), number=1)


def _smooth_curve(vertices: int) -> Points:
    """Return a Lissajous curve that ties 8_21."""
    t = np.linspace(0, 2 * np.pi, vertices, endpoint=False)[:, None]
    return np.cos(t * (3, 4, 7) + (0.1, 0.7, 0.0))
