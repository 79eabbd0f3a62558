"""Why a search believes that it is done: independent starts keep ending in the same place."""

from dataclasses import dataclass

AGREEING = 4  # independent starts that must have ended at the best, and at the nearest miss
QUIET, LONG_QUIET = 100, 300  # fresh trials without any gain: with that agreement, and without it


@dataclass(frozen=True)
class Evidence:
    """How settled a search is. It is no proof that nothing better exists."""

    starts: int = 0  # independent of each other
    at_best: int | None = None  # of them ended at the best necklace; None if there is none
    at_miss: int | None = None  # and at the nearest miss
    quiet: int = 0  # trials from seeds since the best, the miss or the lattice polygon last improved
    tried_at_best: int | None = None  # of the starts were tried at the best's count; most are tried at both
    tried_at_miss: int | None = None

    @property
    def agrees(self) -> bool:
        return all(starts is None or starts >= AGREEING for starts in (self.at_best, self.at_miss))

    @property
    def is_settled(self) -> bool:
        """A rare best may never be met again, so a long quiet is enough by itself."""
        return self.quiet >= (QUIET if self.agrees else LONG_QUIET)
