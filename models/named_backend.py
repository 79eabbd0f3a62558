"""How an instance holds a solver of the user's own: as a name, which is all that a file ever gets of it."""

import reprlib
from typing import Any

from models.errors import InputError


class NamedBackend(str):
    """The name of a solver that was given as an object. It is text to all but `solvers`, which calls it."""

    solver: Any


def named_backend(given: object) -> str:
    """Return a name as it is, and a function or an object with `solve` under its `name` or Python's."""
    if isinstance(given, str):
        return given
    if not callable(getattr(given, "solve", given)):
        raise InputError(
            "backend must be text, a function of a solvers.Problem, or an object with such a `solve` method, "
            f"not {reprlib.repr(given)}"
        )
    name = getattr(given, "name", None) or getattr(given, "__name__", type(given).__name__)
    if not isinstance(name, str) or not name.isprintable() or len(name) > 100:
        raise InputError(f"a backend's `name` must be one short line of text, not {reprlib.repr(name)}")
    named = NamedBackend(name)
    named.solver = given
    return named


def names_a_module(name: str) -> bool:
    """Whether it has the form `module:name`. To load that runs code, so a file may not ask for it."""
    return ":" in name
