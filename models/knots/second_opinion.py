"""pyknotid's Alexander polynomial and Gauss's linking integral, as checks on the identification.

Everything that works round pyknotid 0.5.3 is in this module.
"""

import builtins
import cmath
import math
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache
from importlib.util import find_spec, module_from_spec
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np
from flint import acb, acb_poly, ctx, fmpz_poly

from models.geometry import Points
from models.knots.diagram import Diagram

ANGLES = (math.pi, 1.0, 2.0)  # on the unit circle, the polynomial's modulus is free of its normalisation
EXACT_POINTS = (-1, -2, 3)  # none is a root of any knot's polynomial
AGREEMENT = 1e-7  # relative
MAX_EXACT = 16  # crossings; SymPy's determinant takes a tenth of a second here, and 4 s at 60
MAX_FLOAT = 1000  # crossings; pyknotid's own simplifier takes time cubic in this
MAX_EDGE_PAIRS = 1_000_000  # of two rings; the integral takes half a second here
GRAZING = 1e-9  # edges that pass this close, as an angle, leave the integral to rounding
_REMOVED_ALIASES = {"float": float, "int": int, "complex": complex}
_ALIAS_LOCK = threading.Lock()


def pyknotid_agrees(diagram: Diagram, alexander: tuple[int, ...]) -> bool | None:
    """Whether pyknotid finds this polynomial for the diagram; None if it cannot tell in a moment.

    Rounding alone never makes it say no: a float counts against us only if another minor confirms it.
    """
    if not diagram.crossings:
        return alexander == (1,)
    if diagram.crossings > MAX_FLOAT:
        return None
    with _old_numpy(), warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        evaluate, code = _invariants().alexander, _gauss_code(diagram)
        theirs = {angle: abs(evaluate(code, cmath.exp(1j * angle))) for angle in ANGLES}
        disputed = [angle for angle in ANGLES if not _close(theirs[angle], _modulus(alexander, angle))]
        if not disputed:
            return True
        if diagram.crossings <= MAX_EXACT:
            from sympy import Integer

            return all(
                _equal_up_to_powers(
                    Fraction(str(evaluate(code, Integer(t)))), int(fmpz_poly(list(alexander))(t)), t
                )
                for t in EXACT_POINTS
            )
        again = {angle: abs(evaluate(code, cmath.exp(1j * angle), quadrant="ul")) for angle in disputed}
        is_firm = (_close(again[angle], theirs[angle], AGREEMENT / 1000) for angle in disputed)
        return False if any(is_firm) else None


def linking_integral(one: Points, other: Points) -> int | None:
    """Return the linking number of two polygons, without a projection; None if it cannot tell in a moment.

    For two edges, the directions from one to the other fill two spherical triangles. Gauss's integral is the
    sum of their signed areas (by the formula of Van Oosterom and Strackee) over that of the sphere.
    """
    if len(one) * len(other) > MAX_EDGE_PAIRS:
        return None
    a = np.concatenate([other, other[:1]])[None] - np.concatenate([one, one[:1]])[:, None]
    a /= np.linalg.norm(a, axis=2, keepdims=True)
    first, middle, last = a[:-1, :-1], np.stack([a[1:, :-1], a[:-1, 1:]]), a[1:, 1:]
    top = (middle * np.cross(last, first)).sum(axis=-1)
    bottom = 1 + (middle * (first + last) + first * last).sum(axis=-1)
    if not ((np.abs(top) > GRAZING) | (bottom > GRAZING)).all():
        return None
    halves = np.arctan2(top, bottom)
    return round(float(halves[0].sum() - halves[1].sum()) / (2 * math.pi))


def _close(one: float, other: float, tolerance: float = AGREEMENT) -> bool:
    return 0 < one < math.inf and math.isclose(one, other, rel_tol=tolerance)


def _modulus(coefficients: tuple[int, ...], angle: float) -> float:
    """Evaluate with enough bits: in floats, a large knot's huge coefficients cancel to nothing."""
    with ctx.workprec(100 + len(coefficients) + max(map(abs, coefficients)).bit_length()):
        return float(abs(acb_poly(list(coefficients))(acb(0, angle).exp())))


@contextmanager
def _old_numpy() -> Iterator[None]:
    """Lend NumPy the aliases that pyknotid still uses, and take them back."""
    with _ALIAS_LOCK:
        lent = {name: kind for name, kind in _REMOVED_ALIASES.items() if name not in vars(np)}
        vars(np).update(lent)
        try:
            yield
        finally:
            for name in lent:
                del vars(np)[name]


@cache
def _invariants() -> ModuleType:
    """Return a private copy of `pyknotid.invariants`, loaded without SymPy, which would double a `verify`.

    While it loads, the module needs SymPy only for a default argument of the Jones polynomial. Its exact
    Alexander polynomial imports the real one for itself.
    """

    def without_sympy(name: str, *rest: Any) -> Any:
        return SimpleNamespace(var=str) if name == "sympy" else builtins.__import__(name, *rest)

    spec = find_spec("pyknotid.invariants")
    assert spec and spec.loader
    module, its_builtins = module_from_spec(spec), vars(builtins) | {"__import__": without_sympy}
    vars(module)["__builtins__"] = its_builtins
    spec.loader.exec_module(module)
    its_builtins["__import__"] = builtins.__import__
    return module


def _gauss_code(diagram: Diagram) -> Any:
    """Build the code from a table of crossings, since pyknotid's reader of text fails on Python 3.7+."""
    from pyknotid.representations import GaussCode

    rows = [
        (position, diagram.positions[-visit], 1 if visit > 0 else -1, diagram.signs[abs(visit) - 1])
        for position, visit in enumerate(diagram.visits)
    ]
    return GaussCode(np.array(rows), verbose=False)


def _equal_up_to_powers(theirs: Fraction, ours: int, t: int) -> bool:
    """Whether the two values differ by a factor ±t^k, as two normalisations of one polynomial do."""
    if not (theirs and ours):
        return False
    ratio = max(abs(theirs / ours), abs(ours / theirs))
    while abs(t) > 1 and ratio > 1:
        ratio /= abs(t)
    return ratio == 1
