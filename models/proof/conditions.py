"""The proof that an exact necklace meets a condition: its tape, in ball arithmetic, at every window."""

from fractions import Fraction

import numpy as np
from flint import arb, fmpq

from models.conditions.built_in import Container
from models.conditions.condition import Condition, windows
from models.conditions.tape import Constant, Tape
from models.geometry import Rings
from models.proof.balls import Enclosure, as_balls, midpoints, rational


def holds(condition: Condition, enclosure: Enclosure, rings: Rings) -> bool:
    """Whether every polygon in the enclosure is proved to meet it. A container may be put anywhere."""
    if _holds_in_place(condition, enclosure, rings):
        return True
    if not (isinstance(condition, Container) and all(ball.is_finite() for ball in enclosure.ravel())):
        return False
    near = enclosure - as_balls(midpoints(enclosure[:1]))  # so that floats can tell the middle well
    return _holds_in_place(condition, near - as_balls(condition.middle(midpoints(near))), rings)


def _holds_in_place(condition: Condition, enclosure: Enclosure, rings: Rings) -> bool:
    places = enclosure[windows(rings, condition.window)].reshape(len(enclosure), -1)
    constants = {constant: _ball(constant) for constant in condition.tape.constants}
    return all(_is_not_negative(condition.tape, place, constants) for place in places)


def _is_not_negative(tape: Tape, inputs: np.ndarray, constants: dict[Constant, arb]) -> bool:
    """Every step must be defined: the sine of an undefined ball is a finite one."""
    steps = tape.trace(list(inputs), arb, constants.__getitem__)
    return all(step.is_finite() for step in steps) and bool(steps[-1] >= 0)


def _ball(constant: Constant) -> arb:
    if isinstance(constant, Fraction):
        return rational(constant)
    return arb.cos_pi_fmpq(fmpq(constant.degrees.numerator, 180 * constant.degrees.denominator))
