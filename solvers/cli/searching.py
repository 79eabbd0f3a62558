"""What `run`, `polish` and `lattice` do round their search, so that neither a signal nor a fault loses it."""

import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from models.errors import PearlsError
from models.necklace import Necklace
from solvers.cli.output import INTERRUPTED, NO, YES, complain, say, say_json
from solvers.cli.progress import live_progress
from solvers.cli.stopping import stop_on_interrupt
from solvers.outputs.folder import Saved, save, save_aside
from solvers.outputs.report import Report
from solvers.runtime.progress import Progress

Found = TypeVar("Found")


def search_and_save(
    search: Callable[..., Found], report_of: Callable[[Found], Report], folder: Path
) -> tuple[Found, Report, Saved]:
    """Call `search` with `on_progress` and `should_stop`, and save the report of what it found.

    After a fault the best necklace so far is saved as unjudged, and the fault goes on its way.
    """
    best: Necklace | None = None

    def on_progress(progress: Progress) -> None:
        nonlocal best
        best = progress.necklace or best
        draw(progress)

    with stop_on_interrupt() as should_stop:
        try:
            with live_progress() as draw:
                found = search(on_progress=on_progress, should_stop=should_stop)
            report = report_of(found)
            return found, report, save(report, folder)
        except Exception:
            if best:
                _rescue(best, folder)
            raise


def announce(report: Report, saved: Saved, summary: str, as_json: bool, **more: object) -> int:
    """Print the summary, or else the report's fields and `more` as JSON. Return the exit status."""
    if as_json:
        say_json(report.fields | more | {"files": [str(path) for path in saved.files]})
    else:
        say(summary)
    if saved.notice:
        complain(saved.notice)
    return INTERRUPTED if report.fields["interrupted"] else YES if report.necklace else NO


def _rescue(necklace: Necklace, folder: Path) -> None:
    """Save in the run's folder or, failing that, in the temporary one."""
    for place in (folder, None):
        with suppress(PearlsError, OSError):
            place = place or Path(tempfile.mkdtemp(prefix="pearls-"))
            path = save_aside(necklace, f"unjudged-{necklace.spheres}", place)
            complain(f"the best necklace so far is saved, unjudged, as {path}")
            return
