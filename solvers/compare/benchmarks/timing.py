"""Timing a call or a whole command."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median
from typing import Any

import solvers
from models.errors import PearlsError

HEADINGS = ("measure", "value", "target")
FIRST_RANDOM_SEED = 1000  # nothing was tuned on those from here on
BYTES_PER_RSS_UNIT = 1 if sys.platform == "darwin" else 1024
PROOF_WORKERS = 2
# The command, and then its own peak memory plus that of its largest worker for each worker.
_WITH_WORKERS = f"""
import resource, sys
from solvers.cli.main import main
status = main(sys.argv[1:])
own, worker = (resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
print(own + {PROOF_WORKERS} * worker)
sys.exit(status)
"""


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: float  # at the peak
    status: int = 0
    cpu_seconds: float = 0.0
    output: str = ""


def median_times(usages: Sequence[Usage]) -> tuple[float, float]:
    """Return the seconds on the clock, and those of the CPU."""
    return median(usage.seconds for usage in usages), median(usage.cpu_seconds for usage in usages)


def run_command(
    words: Sequence[str],
    environment: Mapping[str, str] | None = None,
    must_succeed: bool = True,
    checkout: Path | None = None,
    program: Sequence[str] = ("-m", "solvers"),
) -> Usage:
    """Run `pearls` with these words in a process of its own: this pearls, or that of another checkout."""
    source = checkout.resolve() if checkout else Path(solvers.__file__).parents[1]
    variables = {**os.environ, "PYTHONPATH": str(source), **(environment or {})}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    began = time.perf_counter()
    line = [sys.executable, "-P", *program, *words]
    with subprocess.Popen(line, env=variables, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as child:
        output = child.stdout.read().decode() if child.stdout else ""
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode and must_succeed:
        raise PearlsError(f"`pearls {words[0]}` ended with status {child.returncode}, so it was not timed")
    seconds, megabytes = time.perf_counter() - began, used.ru_maxrss * BYTES_PER_RSS_UNIT / 1e6
    return Usage(seconds, megabytes, child.returncode, used.ru_utime + used.ru_stime, output)


def run_proof(words: Sequence[str]) -> tuple[Usage, list[dict[str, Any]]]:
    """Run a proof in pieces from nothing, compiling included. Return its usage and its JSON objects."""
    with tempfile.TemporaryDirectory() as folder:
        words = [*words, "--workers", str(PROOF_WORKERS), "--out", folder, "--json"]
        usage = run_command(words, {"NUMBA_CACHE_DIR": folder}, program=("-c", _WITH_WORKERS))
    *objects, peak = map(json.loads, usage.output.splitlines())
    return replace(usage, megabytes=peak * BYTES_PER_RSS_UNIT / 1e6), objects
