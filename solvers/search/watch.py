"""Ties a run's budget to its caller, who hears of progress and may ask it to stop."""

from typing import TypeVar

from models.errors import InputError
from models.instance import Instance, shown
from solvers.runtime.budget import Budget
from solvers.runtime.progress import OnProgress, Progress, ShouldStop, ignore, never
from solvers.search.finishing import Shortlist

Hook = TypeVar("Hook")


def checked_hook(name: str, hook: Hook) -> Hook:
    if not (hook is None or callable(hook)):
        raise InputError(f"{name} must be a function or None, not {shown(hook)}")
    return hook


class Watch:
    """Reports each time that work is spent, and stops the budget once the caller says so."""

    def __init__(
        self,
        instance: Instance,
        shortlist: Shortlist,
        on_progress: OnProgress | None,
        should_stop: ShouldStop | None,
    ) -> None:
        self.budget = Budget(instance.effort, instance.time, self.report, instance.stops_by_itself)
        self.interrupted = False
        self._stage = "seeding"
        self._shortlist = shortlist
        self._on_progress = checked_hook("on_progress", on_progress) or ignore
        self._should_stop = checked_hook("should_stop", should_stop) or never

    def enter(self, stage: str) -> None:
        self._stage = stage
        self.report()

    def report(self) -> None:
        best = self._shortlist.best
        spheres, clearance = (best.spheres, best.clearance) if best else (None, None)
        self._on_progress(Progress(self._stage, self.budget.used, spheres, clearance, best))
        if self.is_stopped():
            self.budget.stop()

    def is_stopped(self) -> bool:
        """Ask the caller whether to stop. One yes is final."""
        self.interrupted = self.interrupted or bool(self._should_stop())
        return self.interrupted
