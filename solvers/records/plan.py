"""Which job comes next. The plan reads everything from the journal and the store, so it can resume."""

import heapq
from collections import OrderedDict, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count

from models.instance import Instance
from models.necklace import Necklace
from solvers.records.job import Job, Target
from solvers.records.journal import Entry, JournalReader
from solvers.records.necklace_jobs import NecklaceTarget
from solvers.records.store import Store


def make_targets(instances: Iterable[Instance], kind: type[Target] = NecklaceTarget) -> list[Target]:
    """Return each distinct instance, and then those that go with them."""
    targets = {target.settings: target for target in map(kind, instances)}
    for target in list(targets.values()):
        for extra in target.companions():
            targets.setdefault(extra.settings, extra)
    return list(targets.values())


class Plan:
    """The first round runs every target once. Each later round is as many jobs, shared out by `promise`.

    With `follow`, a knot that the journal has a job for needs no first round. A lattice job counts only in a
    lattice sweep. No step but the first costs more for a longer journal or more targets: a finished job
    changes only its own knot's place in a heap.
    """

    def __init__(
        self,
        targets: Sequence[Target],
        store: Store,
        rounds: int | None,
        from_records: bool,
        follow: bool = False,
    ) -> None:
        self.targets = list(targets)
        self.finished = 0
        self._store = store
        self._rounds = rounds
        self._from_records = from_records
        self._journal = JournalReader(store.folder)
        self._live = {target.settings: place for place, target in enumerate(self.targets)}
        self._unstarted = OrderedDict((target.settings, target) for target in self.targets)
        self._attempts: dict[str, set[int]] = {target.settings: set() for target in self.targets}
        self._later_done = 0  # by the live targets
        self._history: dict[str, list[Entry]] = defaultdict(list)
        self._targets_of: dict[str, list[str]] = defaultdict(list)
        for target in self.targets:
            self._targets_of[target.knot].append(target.settings)
        self._heap: list[tuple[float, int]] = []  # of (-promise, place); one that is not in `_ranks` is void
        self._ranks: dict[str, tuple[float, int]] = {}
        self._stale = set(self._live)  # the targets to rank again
        self._running: dict[str, int] = {}  # how many of a target's jobs were running when it was ranked
        self.refresh()
        for target in self.targets if follow else ():
            if self._history_of(target):
                self._unstarted.pop(target.settings, None)

    def refresh(self) -> None:
        """Read on in the journal: another sweep may be writing to it too."""
        for entry in self._journal.new_entries():
            self._history[entry.knot].append(entry)
            self._stale.update(self._targets_of[entry.knot])
            attempts = self._attempts.get(entry.settings)
            if attempts is not None and entry.attempt not in attempts:
                attempts.add(entry.attempt)
                self.finished += 1
                if entry.attempt == 0:
                    self._unstarted.pop(entry.settings, None)
                elif entry.settings in self._live:
                    self._later_done += 1

    @property
    def journal(self) -> list[Entry]:
        """Every job that has been read, whatever its knot."""
        return [entry for history in self._history.values() for entry in history]

    def drop(self, target: Target) -> None:
        """Give a target that failed no more jobs."""
        if self._live.pop(target.settings, None) is not None:
            self._later_done -= len(self._attempts[target.settings] - {0})
            self._unstarted.pop(target.settings, None)
            self._ranks.pop(target.settings, None)

    @property
    def left(self) -> int | None:
        """How many jobs have not finished, or None if the rounds have no end."""
        return None if self._rounds is None else len(self._unstarted) + self._later_left()

    def jobs(self, running: Collection[Job]) -> Iterator[Job]:
        """Yield the jobs to start, given those that are running now."""
        started: dict[str, set[int]] = defaultdict(set)
        for job in running:
            started[job.target.settings] |= {job.attempt} - self._attempts[job.target.settings]
        for settings, target in self._unstarted.items():
            if 0 not in started[settings]:
                started[settings].add(0)
                yield Job(target, 0)
        later = sum(len(attempts - {0}) for attempts in started.values())
        while self._rounds is None or later < self._later_left():
            best = self._most_promising({settings: len(attempts) for settings, attempts in started.items()})
            if best is None:
                return
            taken = self._attempts[best.settings] | started[best.settings]
            attempt = next(number for number in count(1) if number not in taken)
            started[best.settings].add(attempt)
            later += 1
            yield Job(best, attempt, self._start(best) if self._from_records else None)

    def _history_of(self, target: Target) -> list[Entry]:
        return list(filter(target.learns_from, self._history[target.knot]))

    def _later_left(self) -> int:
        return max(0, ((self._rounds or 1) - 1) * len(self._live) - self._later_done)

    def _most_promising(self, running: dict[str, int]) -> Target | None:
        self._stale.update(settings for settings, _ in running.items() ^ self._running.items())
        for settings, place in sorted((each, self._live[each]) for each in self._stale if each in self._live):
            target = self.targets[place]
            row = self._store.of_kind(target.free_radii).row(target.knot)
            self._ranks[settings] = (
                -target.promise(row, self._history_of(target), running.get(settings, 0)),
                place,
            )
            heapq.heappush(self._heap, self._ranks[settings])
        self._stale, self._running = set(), running
        while self._heap:
            rank = self._heap[0]
            target = self.targets[rank[1]]
            if self._ranks.get(target.settings) == rank:
                return target if rank[0] < 0 else None
            heapq.heappop(self._heap)
        return None

    def _start(self, target: Target) -> Necklace | None:
        """Return the record with the fewest spheres that are still enough for the target."""
        records = self._store.of_kind(target.free_radii).records(target.knot)
        return next((r.necklace for r in records if r.spheres >= (target.instance.spheres or 0)), None)
