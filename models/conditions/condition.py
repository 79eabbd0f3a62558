"""A condition on consecutive centres, and an objective on all of them."""

import hashlib
import inspect
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.conditions.tape import Tape, record
from models.errors import InputError
from models.geometry import Points, Rings, successors
from models.necklace import TOLERANCE, Necklace

MAX_WINDOW = 16
MAX_STEPS = 5000  # of a condition's tape, which the search evaluates millions of times
MARGIN = 1e-9  # a search keeps each value this far above 0, since the exact necklace is off the saved digits


@dataclass(frozen=True, init=False)
class Condition:
    """A rule for every place on every ring: `function` of so many consecutive centres must be at least 0.

    The function has an argument for each centre, up to 16, and each is an array indexed 0 to 2. It is called
    here, to record its arithmetic: + - * / **, `sqrt`, `dot`, `cross`, and NumPy's exp, log, sin and cos.
    One that branches on a coordinate or raises gives an InputError here. `name` is for messages and results.
    """

    name: str  # by default the function's
    tape: Tape  # the recorded arithmetic, which is all that pearls keeps of the function

    def __init__(self, function: Callable[..., Any], name: str | None = None) -> None:
        if not callable(function):
            raise InputError(f"a condition is a function of centres, not {type(function).__name__}")
        if name is None:
            name = _name_of(function)
        if not isinstance(name, str) or not 0 < len(name) <= 60 or not name.isprintable():
            raise InputError(f"a condition's name is one line of 1 to 60 characters, not {name!r:.70}")
        what = f"the condition {name}"
        tape = record(lambda centres: function(*centres), _window(function, what), what)
        if len(tape.steps) > MAX_STEPS:
            raise InputError(f"{what} takes {len(tape.steps)} steps of arithmetic; the limit is {MAX_STEPS}")
        vars(self).update(name=name, tape=tape)

    def __repr__(self) -> str:
        return f"Condition({self.label})"

    @property
    def window(self) -> int:
        """How many consecutive centres it takes."""
        return self.tape.inputs // 3

    @cached_property
    def label(self) -> str:
        """Its name and a digest of its arithmetic, which tell it from any other in results and folders."""
        tape = self.tape
        text = repr((tape.inputs, [str(each) for each in tape.constants], [tuple(s) for s in tape.steps]))
        return f"{self.name}-{hashlib.sha256(text.encode()).hexdigest()[:8]}"

    @property
    def phrase(self) -> str:
        """What a message calls it."""
        return f"condition {self.name}"

    def is_missed(self, necklace: Necklace) -> bool:
        """Whether it misses by more than the tolerance, which shrinks along with a function's values."""
        return self.missed_by(necklace) > TOLERANCE * min(1.0, float(np.abs(self.values(necklace)).max()))

    def missed_by(self, necklace: Necklace) -> float:
        """Return how far a necklace is from meeting it, in floating point; at most 0 if it does."""
        least = float(self.values(necklace).min())
        return math.inf if math.isnan(least) else -least

    def fault(self, necklace: Necklace) -> str:
        """Say in words by how much a necklace misses it."""
        values = self.values(necklace)
        return f"the {self.phrase} is missed by {-values.min():.3g}, at sphere {values.argmin() + 1}"

    def values(self, necklace: Necklace) -> NDArray[np.float64]:
        """Return its value at the window that starts at each centre, in floating point."""
        return evaluated(self.tape, necklace.points[windows(necklace.rings, self.window)])


@dataclass(frozen=True)
class Objective:
    """A function of all the centres, to be minimised."""

    name: str
    tape: Tape

    @classmethod
    def of(cls, function: Callable[..., Any], spheres: int) -> "Objective":
        """`function` takes one array, with a row for each centre."""
        if not callable(function):
            raise InputError(f"an objective is a function of the centres, not {type(function).__name__}")
        name = _name_of(function)
        return cls(name, record(function, spheres, f"the objective {name}"))

    def value(self, points: Points) -> float:
        return float(evaluated(self.tape, points[None])[0])


def windows(rings: Rings, size: int) -> NDArray[np.intp]:
    """Return a row for each centre: its number, and those of the next ones round its ring."""
    ahead = successors(rings)
    columns = [np.arange(len(ahead))]
    for _ in range(size - 1):
        columns.append(ahead[columns[-1]])
    return np.column_stack(columns)


def evaluated(tape: Tape, centres: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return NaN for each row of `centres` at which the value is not a finite number."""
    with np.errstate(all="ignore"):
        values = tape.evaluate(list(centres.reshape(len(centres), -1).T), number=np.float64)
    return np.where(np.isfinite(values), values, math.nan)


def _name_of(function: Callable[..., Any]) -> str:
    name = getattr(function, "__name__", "")
    return name[:60] if isinstance(name, str) and re.fullmatch(r"\w+", name) else "unnamed"


def _window(function: Callable[..., Any], what: str) -> int:
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError) as error:
        raise InputError(f"{what} does not show how many centres it takes") from error
    count = sum(
        p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD) and p.default is p.empty for p in parameters
    )
    if not 1 <= count <= MAX_WINDOW or any(p.kind == p.VAR_POSITIONAL for p in parameters):
        raise InputError(
            f"{what} must have one named argument for each centre, from 1 to {MAX_WINDOW} of them"
        )
    return count
