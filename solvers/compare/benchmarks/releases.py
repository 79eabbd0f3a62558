"""The everyday commands beside those of other releases. All take turns, so that any load weighs on all."""

import json
import tempfile
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from statistics import median

from models.storage import shipped
from solvers.compare.benchmarks.timing import HEADINGS, Usage, run_command

KNOTS = ("7_2", "7_6", "8_1", "8_12", "8_19", "9_5", "9_24", "9_42", "10_3", "10_61", "10_124", "10_161")
LOOKS = 5  # a quick command is timed this many times for each run
SAME_CLEARANCE = 1e-8
Turns = list[list[Usage]]  # for this checkout and then for each other one


def measure(runs: int = 3, beside: Sequence[Path] = ()) -> Iterator[tuple[str, ...]]:
    """Each figure is a median of `runs`, but for the first run after an install, which is timed once."""
    checkouts = [None, *beside]
    releases = [run_command(["--version"], checkout=each).output.split()[-1] for each in beside]

    def in_turns(times: int, call: Callable[..., Usage]) -> Turns:
        rounds = [[call(checkout=each) for each in checkouts] for _ in range(times)]
        return [list(usages) for usages in zip(*rounds, strict=True)]

    def rows(label: str, seconds: Sequence[float], target: str = "") -> Iterator[tuple[str, ...]]:
        yield label, f"{seconds[0]:.2f} s", target
        for release, theirs in zip(releases, seconds[1:], strict=True):
            yield f"{label}, over {release}", f"{seconds[0] / theirs:.2f} of {theirs:.2f} s", ""

    yield HEADINGS
    in_turns(1, partial(_run, "3_1"))  # compiles the kernels and the bytecode
    file = str(shipped("instances") / "published" / "8_1.csv")
    for label, subject in ("verify", file), ("identify", file), ("records show", "8_1"):
        turns = in_turns(LOOKS * runs, partial(run_command, [*label.split(), subject]))
        yield from rows(f"{label}, CPU", _medians(turns, "cpu_seconds"))

    searches = {knot: in_turns(runs, partial(_run, knot)) for knot in KNOTS}
    totals = zip(*(_medians(turns, "cpu_seconds") for turns in searches.values()), strict=True)
    yield from rows(f"{len(KNOTS)} runs, CPU", list(map(sum, totals)))
    for place, release in enumerate(releases, 1):
        worse = [knot for knot, turns in searches.items() if _is_worse(turns[0][0], turns[place][0])]
        yield f"worse necklaces than {release}", " ".join(worse) or "none", "none"
    yield from rows("run 8_1, clock", _medians(searches["8_1"], "seconds"), "1 s on 2 cores")

    firsts = in_turns(1, partial(_run, "8_1", is_first=True))
    for kind, field in ("clock", "seconds"), ("CPU", "cpu_seconds"):
        pairs = zip(_medians(firsts, field), _medians(searches["8_1"], field), strict=True)
        yield from rows(f"compiling, {kind}", [first - later for first, later in pairs])


def _run(knot: str, checkout: Path | None, is_first: bool = False) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        cache = {"NUMBA_CACHE_DIR": str(Path(folder, "cache"))} if is_first else None
        return run_command(["run", knot, "--json", "--out", folder], cache, checkout=checkout)


def _medians(turns: Turns, field: str) -> list[float]:
    return [median(getattr(usage, field) for usage in usages) for usages in turns]


def _is_worse(ours: Usage, theirs: Usage) -> bool:
    one, other = json.loads(ours.output), json.loads(theirs.output)
    return (one["spheres"], -one["clearance"] - SAME_CLEARANCE) > (other["spheres"], -other["clearance"])
