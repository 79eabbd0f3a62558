"""A formula as a list of steps, recorded by calling a function on stand-ins for its numbers.

The function itself is never given a ball or a solver's symbol: `math.sqrt` would silently turn the one into
a float and the other into NaN. A `Term` allows only what every reader of a tape can follow.
"""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from models.errors import InputError, one_line

BINARY = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv}
UNARY = ("sqrt", "exp", "log", "sin", "cos")
INPUT, CONSTANT = "input", "constant"
MAX_POWER = 64


@dataclass(frozen=True)
class Cosine:
    """The cosine of an angle, as a constant that a proof need not round."""

    degrees: Fraction

    def __float__(self) -> float:
        return math.cos(math.radians(self.degrees))


Constant = Fraction | Cosine


class Step(NamedTuple):
    operation: str  # INPUT, CONSTANT, or one of BINARY and UNARY
    first: int  # the number of an input or a constant, or else of an earlier step
    second: int = 0  # of an earlier step, for BINARY


@dataclass(frozen=True)
class Tape:
    """The value is that of the last step."""

    inputs: int
    constants: tuple[Constant, ...]
    steps: tuple[Step, ...]

    def evaluate(
        self,
        inputs: Sequence[Any] | NDArray[Any],
        library: Any = np,
        number: Callable[[Constant], Any] = float,
    ) -> Any:
        """Return the value in the inputs' own type, whose functions in UNARY are found in `library`."""
        return self.trace(inputs, library, number)[-1]

    def trace(
        self, inputs: Sequence[Any] | NDArray[Any], library: Any, number: Callable[[Constant], Any]
    ) -> list[Any]:
        """Return the value of every step."""
        values: list[Any] = []
        for operation, first, second in self.steps:
            if operation == INPUT:
                values.append(inputs[first])
            elif operation == CONSTANT:
                values.append(number(self.constants[first]))
            elif operation in BINARY:
                values.append(BINARY[operation](values[first], values[second]))
            else:
                values.append(getattr(library, operation)(values[first]))
        return values


class _Unfit(Exception):
    """The function did something that a tape cannot hold. The text goes on from the function's name."""


class _Recorder:
    def __init__(self) -> None:
        self.steps: dict[Step, int] = {}
        self.constants: dict[Constant, int] = {}
        self.unfit: _Unfit | None = None  # kept, since the function may catch it and go another way

    def term(self, step: Step) -> "Term":
        return Term(self, self.steps.setdefault(step, len(self.steps)))

    def as_term(self, value: Any) -> "Term":
        if isinstance(value, Term):
            if value.recorder is not self:
                raise _Unfit("uses a coordinate that was kept from another call")
            return value
        if not isinstance(value, Fraction | Cosine):
            if not math.isfinite(value):
                raise _Unfit(f"gives {float(value)}, which is not a finite number")
            value = Fraction(int(value) if isinstance(value, Integral) else float(value))
        float(value)  # raises if no float can hold it
        return self.term(Step(CONSTANT, self.constants.setdefault(value, len(self.constants))))

    def tape(self, result: "Term", inputs: int) -> Tape:
        """Keep the steps that the result needs."""
        steps, needed = list(self.steps), {result.index}
        for index in range(result.index, -1, -1):
            operation, first, second = steps[index]
            if index in needed and operation not in (INPUT, CONSTANT):
                needed |= {first, second} if operation in BINARY else {first}
        place = {index: new for new, index in enumerate(sorted(needed))}
        kept = (
            step
            if step.operation in (INPUT, CONSTANT)
            else Step(
                step.operation, place[step.first], place[step.second] if step.operation in BINARY else 0
            )
            for step in map(steps.__getitem__, place)
        )
        return Tape(inputs, tuple(self.constants), tuple(kept))


def _binary(operation: str, reflected: bool = False) -> Callable[["Term", Any], "Term"]:
    def method(self: "Term", other: Any) -> "Term":
        if not isinstance(other, Term | Real | Cosine):
            return NotImplemented  # type: ignore[no-any-return, unused-ignore]
        pair = self.index, self.recorder.as_term(other).index
        if operation == "div" and not reflected and not isinstance(other, Term) and other == 0:
            raise _Unfit("divides by zero")
        return self.recorder.term(Step(operation, *(pair[::-1] if reflected else pair)))

    return method


def _unary(operation: str) -> Callable[["Term"], "Term"]:
    return lambda self: self.recorder.term(Step(operation, self.index))


def _refusing(fault: str) -> Callable[..., Any]:
    def method(self: "Term", *_: Any) -> NoReturn:
        self.recorder.unfit = _Unfit(fault)
        raise self.recorder.unfit

    return method


class Term:
    """A number that depends on the centres. NumPy's functions find its methods by their names."""

    __slots__ = ("index", "recorder")

    def __init__(self, recorder: _Recorder, index: int) -> None:
        self.recorder, self.index = recorder, index

    __add__, __radd__ = _binary("add"), _binary("add", reflected=True)
    __sub__, __rsub__ = _binary("sub"), _binary("sub", reflected=True)
    __mul__, __rmul__ = _binary("mul"), _binary("mul", reflected=True)
    __truediv__, __rtruediv__ = _binary("div"), _binary("div", reflected=True)
    sqrt, exp, log, sin, cos = map(_unary, UNARY)
    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refusing(
        "compares or branches on a coordinate, as if, min, max and >= do: it must be plain arithmetic, "
        "so for a >= b return a - b"
    )
    __float__ = __int__ = __index__ = __complex__ = __round__ = _refusing(
        "turns a coordinate into a plain number, as math's functions do: use models.sqrt, or NumPy's "
        "sqrt, exp, log, sin and cos"
    )
    __abs__ = _refusing("takes the absolute value of a coordinate, which has a corner: square it instead")

    def __pos__(self) -> "Term":
        return self

    def __neg__(self) -> "Term":
        return 0 - self

    def conjugate(self) -> "Term":
        return self

    def __pow__(self, power: Any) -> "Term":
        """A whole power is a product, which is defined for a base of either sign."""
        if not isinstance(power, Term | Real):
            return NotImplemented  # type: ignore[no-any-return, unused-ignore]
        if isinstance(power, Term) or not abs(float(power)) <= MAX_POWER or 2 * float(power) % 1:
            return (self.log() * power).exp()
        if float(power) % 1:
            return self.sqrt() ** (2 * power)
        whole = int(float(power))
        if whole <= 0:
            return 1 / self**-whole if whole else self.recorder.as_term(1)
        if whole == 1:
            return self
        half = self ** (whole // 2)
        return half * half * self if whole % 2 else half * half

    def __rpow__(self, base: Any) -> "Term":
        if not base > 0:
            raise _Unfit(f"raises {base} to a power that depends on a coordinate")
        return (self.recorder.as_term(base).log() * self).exp()


def record(function: Callable[[NDArray[Any]], Any], centres: int, what: str) -> Tape:
    """Call `function` on an array with a row of x, y, z for each centre. Errors speak of it as `what`."""
    recorder = _Recorder()
    terms = np.array([recorder.term(Step(INPUT, index)) for index in range(3 * centres)], dtype=object)
    try:
        value = function(terms.reshape(centres, 3))
        if recorder.unfit:
            raise recorder.unfit
        if isinstance(value, np.ndarray) and value.size == 1:
            value = value.item()
        if not isinstance(value, Term | Real):
            raise _Unfit(f"must return one number, not {type(value).__name__}")
        tape = recorder.tape(recorder.as_term(value), terms.size)
        if all(step.operation != INPUT for step in tape.steps):
            raise _Unfit("does not depend on the centres")
        if not _agrees(tape, function):
            raise _Unfit("gives other values for plain numbers than its arithmetic does: it may do only that")
    except Exception as error:  # the function is the user's, and NumPy may wrap what a Term raises
        unfit = next(
            (each for each in (recorder.unfit, error, error.__cause__) if isinstance(each, _Unfit)), None
        )
        if unfit is None and Term.__name__ in str(error):
            unfit = _Unfit(f"uses what a condition cannot: it has + - * / **, dot, cross, {', '.join(UNARY)}")
        raise InputError(f"{what} {unfit or f'raised {one_line(error)}'}") from error
    return tape


def _agrees(tape: Tape, function: Callable[[NDArray[Any]], Any]) -> bool:
    """Whether the two agree at a few points. A function that asks for its arguments' type may not."""
    for size in (0.5, 2.0, 8.0):
        inputs = size * np.sin(np.arange(1, tape.inputs + 1) ** 2 * size)
        with np.errstate(all="ignore"):
            steps = tape.trace(inputs, np, np.float64)
            try:
                direct = np.asarray(function(inputs.reshape(-1, 3)), dtype=np.float64).item()
            except Exception:  # it may have no value there
                continue
            if abs(direct - steps[-1]) > 1e-7 * np.abs(steps).max():
                return False
    return True


def sqrt(value: Any) -> Any:
    """Return the square root, in a condition or an objective, where `math.sqrt` cannot be used."""
    return value.sqrt() if isinstance(value, Term) else np.sqrt(value)


def dot(u: Any, v: Any) -> Any:
    """Return the dot product of two vectors, each indexed 0 to 2."""
    return u[0] * v[0] + u[1] * v[1] + u[2] * v[2]


def cross(u: Any, v: Any) -> NDArray[Any]:
    """Return the cross product of two vectors, each indexed 0 to 2, as an array."""
    return np.array([u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]])
