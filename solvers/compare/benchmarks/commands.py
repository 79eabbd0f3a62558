"""What a user waits for: whole commands on the clock, start-up included."""

import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from statistics import median
from timeit import timeit

import numpy as np

from models.geometry import Points
from models.knots import identify
from models.storage import shipped
from solvers.compare.benchmarks.timing import HEADINGS, Usage, run_command
from solvers.search.warm_up import compile_kernels

LARGE = "T(14,15)", 400  # a round knot, which has the most near pairs
MANY_FILES = 250
SMOOTH, SMOOTHER = 600, 6000


def measure(runs: int = 3, beside: Path | None = None) -> Iterator[tuple[str, ...]]:
    """`beside` is a checkout of another release, whose run of 8_1 is timed too."""

    def typical(*words: str, checkout: Path | None = None) -> Usage:
        usages = [run_command(words, checkout=checkout) for _ in range(runs)]
        return Usage(median(u.seconds for u in usages), max(u.megabytes for u in usages))

    compile_kernels()
    yield HEADINGS
    yield "--help", f"{typical('--help').seconds:.2f} s", "under 0.5 s"
    with tempfile.TemporaryDirectory() as folder:
        run = "run", str(shipped("instances") / "8_1.yaml"), "--out", str(Path(folder, "8_1"))
        warm, first = typical(*run), run_command(run, {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))})
        yield "run 8_1", f"{warm.seconds:.1f} s, {warm.megabytes:.0f} MB", "15 s, 1 GB"
        yield "the first run, more by", f"{first.seconds - warm.seconds:.1f} s", "60 s"
        if beside:
            cache = {"NUMBA_CACHE_DIR": str(Path(folder, "its cache"))}
            its_run = "run", str(beside / "instances" / "8_1.yaml"), "--out", str(Path(folder, "its 8_1"))
            run_command([*its_run, "--effort", "0.001"], checkout=beside)
            its_warm, its_first = (
                typical(*its_run, checkout=beside),
                run_command(its_run, cache, checkout=beside),
            )
            ratio = its_warm.seconds / warm.seconds
            yield "the other's run 8_1", f"{its_warm.seconds:.1f} s, {ratio:.1f} times", "4 times"
            yield "its first run, more by", f"{its_first.seconds - its_warm.seconds:.1f} s", "no less"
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


def _identify_seconds(vertices: int) -> float:
    return timeit(partial(identify, _smooth_curve(vertices)), number=1)


def _smooth_curve(vertices: int) -> Points:
    """Return a Lissajous curve that ties 8_21."""
    t = np.linspace(0, 2 * np.pi, vertices, endpoint=False)[:, None]
    return np.cos(t * (3, 4, 7) + (0.1, 0.7, 0.0))
