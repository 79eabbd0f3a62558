"""A contender in a process of its own, so that a crash or a stall costs one trial and no more."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from models.errors import PearlsError, report_fault
from models.named_backend import NamedBackend
from solvers.backends import BACKEND_NAMES, Optimum
from solvers.backends.plug_in import LOG, MissingBackendError
from solvers.compare.contenders import Contender, Job
from solvers.runtime.local_pool import LocalPool

PREPARE_SECONDS = 300.0  # a first run compiles the kernels


@dataclass(frozen=True)
class Failure:
    kind: str  # missing, failed, crashed, stalled or skipped
    detail: str

    def __str__(self) -> str:
        return f"{self.kind}: {self.detail}"


class Child:
    """Starts its process when first asked, and again after losing it.

    A plug-in that only this process has, as in a notebook, runs here instead, where nothing ends a stall.
    """

    def __init__(self, contender: Contender) -> None:
        self.libraries = ""
        self._contender = contender
        self._pool = LocalPool(1, apart=True)
        self._is_prepared = False
        self._runs_here = isinstance(contender.backend, NamedBackend)
        self._unusable: Failure | None = None

    def attempt(self, job: Job, seconds: float) -> Optimum | Failure:
        if not (self._is_prepared or self._unusable):
            answer = self._ask(None, PREPARE_SECONDS)
            is_missing = isinstance(answer, Failure) and answer.kind == "missing"
            if is_missing and self._contender.backend not in BACKEND_NAMES:
                self.close()
                self._runs_here, answer = True, _answer(self._contender, None)
            if isinstance(answer, Failure):
                self._unusable = answer
            else:
                self.libraries, self._is_prepared = answer, True
        outcome: Optimum | Failure = self._unusable or self._ask(job, seconds)
        return outcome

    def close(self) -> None:
        self._pool.close()
        self._is_prepared = False

    def _ask(self, job: Job | None, seconds: float) -> Any:
        """Return the answer to a job or, without one, to the request to prepare."""
        if self._runs_here:
            return _answer(self._contender, job)
        self._pool.submit(partial(_answer, self._contender), job)
        ended = self._pool.collect(seconds)
        if ended and not ended[0].error:
            return ended[0].value
        self.close()
        if ended:
            return Failure("crashed", str(ended[0].error))
        return Failure("stalled", f"no answer in {seconds:g} s")


def _answer(contender: Contender, job: Job | None) -> str | Optimum | Failure:
    was_disabled, LOG.disabled = LOG.disabled, True  # a plug-in's fault is told in its row
    try:
        return contender.prepare() if job is None else contender.attempt(job)
    except MissingBackendError as error:
        return Failure("missing", str(error))
    except Exception as error:  # whatever a solver raises belongs in its row
        cause = str(error) if isinstance(error, PearlsError) else report_fault(error)
        return Failure("failed", " ".join(cause.split()))
    finally:
        LOG.disabled = was_disabled
