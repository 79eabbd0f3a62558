"""What the user sees while waiting: the notice that kernels are compiling, and a live line on a terminal."""

import math
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from solvers.cli.output import complain

if TYPE_CHECKING:
    from models.instance import Instance
    from solvers.runtime.progress import OnProgress, Progress

BAR_WIDTH = 20
REDRAW_SECONDS = 0.1


def compile_with_notice(instance: "Instance | None" = None) -> None:
    """Compile what the run still needs, and say each step on a line, which reads as well in a log."""
    from solvers.kernels.cache import cache_folder
    from solvers.search.warm_up import compile_kernels, is_cached, missing_parts

    if not (missing := missing_parts(instance)):
        return

    def announce(part: str) -> None:
        if part in missing:
            complain(f"  {missing.index(part) + 1} of {len(missing)}: {part}")

    complain("compiling the search for this machine, which takes some seconds; later runs do not wait for it")
    began = time.monotonic()
    compile_kernels(instance, announce)
    complain(f"compiled in {time.monotonic() - began:.0f} s")
    if not is_cached(instance):
        complain(
            f"cannot keep the compiled search in {cache_folder() or 'a home folder'}, so the next run "
            "will compile it again; set NUMBA_CACHE_DIR to a folder that can be written"
        )


@contextmanager
def live_progress() -> Iterator["OnProgress"]:
    """Yield a callback that redraws one line on standard error, if that is a terminal, and then clear it."""
    started, drawn, stage = time.monotonic(), 0.0, ""

    def draw(progress: "Progress") -> None:
        nonlocal drawn, stage
        now = time.monotonic()
        if progress.stage != stage or now - drawn >= REDRAW_SECONDS:
            drawn, stage = now, progress.stage
            draw_status(progress_line(progress, now - started))

    try:
        yield draw
    finally:
        draw_status()


def progress_line(progress: "Progress", seconds: float) -> str:
    bar = ("#" * int(progress.used * BAR_WIDTH)).ljust(BAR_WIDTH, "-")
    line = f"{progress.stage:<9} [{bar}] {progress.used:4.0%} {seconds:3.0f} s"
    if progress.spheres is not None:
        line += f"  {progress.spheres} spheres"
    if progress.clearance is not None and math.isfinite(progress.clearance):
        line += f", clearance {max(0.0, progress.clearance):.6f}"
    return line


def draw_status(line: str = "") -> None:
    """Replace the last line on standard error, if that is a terminal. With no line, clear it."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1  # a line that wraps cannot be drawn over
        print(f"\r\x1b[K{line[:width]}", end="", file=sys.stderr, flush=True)
