from functools import cache

import pytest

from solvers.cli import pieces
from solvers.runtime.pool import Finished, attempt

remembering = cache(cache)  # so that the tests share each piece's outcome


class InlinePool:
    """Runs each piece at once in this process. The first `crashes` of them lose their worker."""

    slots = 1

    def __init__(self):
        self.ended, self.crashes, self.jobs = [], 0, []

    def submit(self, work, job):
        self.jobs.append(job.number)
        if len(self.jobs) <= self.crashes:
            self.ended.append(Finished(job, None, "it died", True))
        else:
            self.ended.append(Finished(job, *attempt(remembering(work), job)))

    def collect(self, timeout):
        return [self.ended.pop()]

    def close(self):
        pass


@pytest.fixture
def pool(monkeypatch, tmp_path):
    """Let the commands that run in pieces use such a pool, unless they are given a scheduler."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))  # where no piece has a receipt yet
    inline, real = InlinePool(), pieces.open_pool
    monkeypatch.setattr(pieces, "open_pool", lambda args: real(args) if args.scheduler else inline)
    return inline
