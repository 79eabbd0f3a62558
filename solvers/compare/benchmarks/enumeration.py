"""`pearls enumerate 25` by each of its two methods, in CPU time, and the memory of the newer."""

import tempfile
from collections.abc import Iterator
from pathlib import Path
from statistics import median

from solvers.compare.benchmarks.timing import HEADINGS, Usage, run_command, run_proof
from solvers.lattice.exhaustive.ledger import Ledger
from solvers.lattice.exhaustive.pieces import METHOD, WALKS

SITES, TREFOIL = 25, 15
PUBLISHED = {"3_1": 15, "4_1": 20, "5_1": 22, "5_2": 23}


def measure(runs: int = 1) -> Iterator[tuple[str, ...]]:
    """Time the whole command. The first of all also compiles, so a short run does that beforehand."""
    yield HEADINGS
    seconds = {}
    for method in (WALKS, METHOD):
        with tempfile.TemporaryDirectory() as cache:
            first = _run(TREFOIL, method, cache)
            usages = [_run(SITES, method, cache) for _ in range(runs)]
        seconds[method] = median(usage.cpu_seconds for usage in usages)
        yield f"method {method}, compiling, CPU s", f"{first.cpu_seconds:.1f}", ""
        yield f"method {method}, {SITES} sites, CPU s", f"{seconds[method]:.1f}", ""
    yield "ratio", f"{seconds[WALKS] / seconds[METHOD]:.1f}", "10"
    usage, knots = run_proof(["enumerate", str(SITES)])
    yield "from nothing, seconds", f"{usage.seconds:.1f}", "300"
    yield "all processes, MB at most", f"{usage.megabytes:.0f}", "1000"
    lengths = {row["knot"]: row["lattice_length"] for row in knots}
    for knot, published in PUBLISHED.items():
        yield f"N_L of {knot}", str(lengths.get(knot, "not found")), str(published)


def _run(sites: int, method: int, cache: str) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        with Ledger(Path(folder), sites, method).writing():
            pass  # the command goes on by the method in the heading
        words = ["enumerate", str(sites), "--workers", "1", "--out", folder]
        return run_command(words, {"NUMBA_CACHE_DIR": cache})
