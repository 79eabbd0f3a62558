"""A comparison as a table and as CSV, with the versions and the CPU behind it."""

import contextlib
import csv
import io
import math
import platform
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from statistics import fmean

from models.version import __version__
from solvers.backends.choice import IPOPT_ROUTES
from solvers.compare.trials import Trial
from solvers.runtime.parallel import available_cores

FORMAT_VERSION = 1
LAST_COLUMNS = (
    "rings",
    "free_radii",
    "inversive_distance",
    "start_file",
    "answer_file",
    "conditions",
    "size",
)
SAME_CLEARANCE = 1e-8
HEADINGS = ("success", "best", "clearance", "iterations", "build ms", "solve ms")
LEGEND = (
    "success: by its own account and by our check, with the knot kept.\n"
    f"best: successes within {SAME_CLEARANCE:g} of the most clearance that any reached from that start.\n"
    "clearance: mean over successes. Iterations and CPU times: means over all answers."
)
EXTRAS = {
    "inversive_distance": ("t", "the least inversive distance, as a mean over successes with free radii."),
    "size": ("size", "of the minimised container, as a mean over successes. The smallest counts as best."),
}


def by_solver(trials: Iterable[Trial]) -> dict[str, list[Trial]]:
    groups = defaultdict(list)
    for trial in trials:
        groups[trial.solver].append(trial)
    return dict(groups)


def table(trials: Sequence[Trial], kind: str, setting: str) -> str:
    """Return the summary. `kind` is "backend" or "method", and `setting` says what each was asked to do."""
    groups = by_solver(trials)
    rows = [(kind, *HEADINGS), *((name, *_summary(group, trials)) for name, group in groups.items())]
    legend = [LEGEND]
    for key, (heading, meaning) in EXTRAS.items():
        if any(getattr(trial, key) is not None for trial in trials):
            means = (_mean((getattr(t, key) for t in group if t.success), ".9f") for group in groups.values())
            rows = [(*row, cell) for row, cell in zip(rows, [heading, *means], strict=True)]
            legend.append(f"{heading}: {meaning}")
    held = dict.fromkeys(f"{t.file or t.knot}: {t.conditions}" for t in trials if t.conditions)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    grid = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    troubles = [
        f"{name}: {count} of {len(group)} {status}"
        for name, group in groups.items()
        for status, count in Counter(trial.status for trial in group if not trial.success).items()
    ]
    versions = [f"{name}: {group[0].libraries}" for name, group in groups.items() if group[0].libraries]
    parts = [[setting, *held], grid, legend, troubles, _agreement(trials), [*versions, machine()]]
    return "\n\n".join("\n".join(part) for part in parts if part)


def csv_text(trials: Sequence[Trial]) -> str:
    text, host = io.StringIO(), machine()
    first = [field.name for field in fields(Trial) if field.name not in (*LAST_COLUMNS, "necklaces")]
    writer = csv.DictWriter(text, [*first, "machine", "format_version", *LAST_COLUMNS], lineterminator="\n")
    writer.writeheader()
    for trial in trials:
        cells = {name: _cell(value) for name, value in trial.columns().items()}
        writer.writerow({**cells, "machine": host, "format_version": FORMAT_VERSION})
    return text.getvalue()


def machine() -> str:
    cpu = platform.processor() or platform.machine()
    with contextlib.suppress(OSError):
        if found := re.search(r"^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE):
            cpu = found[1]
    libraries = f"Python {platform.python_version()}, NumPy {version('numpy')}, Numba {version('numba')}"
    return f"pearls {__version__}, {libraries}; {platform.system()}, {cpu}, {available_cores()} cores"


def _summary(group: Sequence[Trial], trials: Sequence[Trial]) -> tuple[str, ...]:
    most: dict[object, float] = defaultdict(lambda: -math.inf)
    for trial in trials:
        if trial.success:
            most[trial.problem] = max(most[trial.problem], trial.merit)
    won = [trial for trial in group if trial.success]
    best = sum(trial.merit >= most[trial.problem] - SAME_CLEARANCE for trial in won)
    return (
        f"{len(won)}/{len(group)} ({len(won) / len(group):.0%})",
        str(best),
        _mean((trial.clearance for trial in won), ".9f"),
        _mean((trial.iterations for trial in group), ".1f"),
        _mean((trial.build_seconds for trial in group), ".1f", 1000),
        _mean((trial.solve_seconds for trial in group), ".1f", 1000),
    )


def _mean(values: Iterable[float | None], style: str, scale: float = 1) -> str:
    known = [value for value in values if value is not None]
    return format(scale * fmean(known), style) if known else "-"


def _agreement(trials: Sequence[Trial]) -> list[str]:
    """Say how far the IPOPT routes differ from the unshaken starts."""
    reached = defaultdict(list)
    for trial in trials:
        is_first = trial.start == 1 and trial.size is None
        if trial.solver in IPOPT_ROUTES and is_first and math.isfinite(trial.clearance or math.inf):
            reached[trial.problem].append(trial.clearance or 0.0)
    spreads = [max(values) - min(values) for values in reached.values() if len(values) > 1]
    if not spreads:
        return []
    return [f"From the unshaken starts, the IPOPT routes differ in clearance by at most {max(spreads):.1e}."]


def _cell(value: object) -> object:
    """Keep a spreadsheet from running a file's name as a formula. Ring sizes are parted by spaces."""
    if isinstance(value, tuple):
        return " ".join(map(str, value))
    return f"'{value}" if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value
