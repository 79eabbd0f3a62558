"""How long work and its caller talk: the work reports progress, and asks whether to stop."""

from collections.abc import Callable
from dataclasses import dataclass, field

from models.necklace import Necklace


@dataclass(frozen=True)
class Progress:
    """Where a run stands, as `on_progress` is told. Its best necklace is not yet polished or proved."""

    stage: str  # "seeding", "searching" or "proving"
    used: float  # the share of the budget that is gone, from 0 to 1
    spheres: int | None = None  # this and `clearance` are those of the best valid necklace so far
    clearance: float | None = None
    necklace: Necklace | None = field(default=None, compare=False, repr=False)  # worth saving after a fault


OnProgress = Callable[[Progress], None]
ShouldStop = Callable[[], bool]


def ignore(progress: Progress) -> None:
    """The progress callback that does nothing."""


def never() -> bool:
    """The stop rule that lets a run use its whole budget."""
    return False
