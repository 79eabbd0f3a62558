"""What the picture functions take. A verdict is shown only beside the necklace that it judged."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from models.errors import InputError
from models.necklace import Necklace, as_necklace
from models.proof import Verdict


def holds_a_necklace(given: object) -> bool:
    """Whether it is a Necklace, or has one, as a record and a result do."""
    return isinstance(getattr(given, "necklace", given), Necklace)


def with_verdict(given: Any, verdict: object = None) -> tuple[Necklace, Verdict | None]:
    """Return the necklace and its verdict, which a result brings with it. That of another is refused."""
    if holds_a_necklace(given):
        necklace, verdict = getattr(given, "necklace", given), verdict or getattr(given, "verdict", None)
    elif getattr(given, "necklace", given) is None:
        raise InputError("there is no necklace to draw; a result that found none may have a `miss`")
    else:
        necklace = as_necklace(given)
        if isinstance(verdict, Verdict) and necklace.spheres == verdict.spheres:  # bare centres lack these
            necklace = Necklace(necklace.points, verdict.rings or None, None, verdict.bond_ratio)
    if verdict is None:
        return necklace, None
    if not isinstance(verdict, Verdict):
        raise InputError(f"a verdict is what `verify` returns, not {verdict!r:.60}")
    if not verdict.is_of(necklace):
        raise InputError(
            f"the verdict on {verdict.knot or 'a necklace'} with {verdict.spheres} spheres was not reached "
            "on these very centres: give verify(necklace), or leave it out"
        )
    return necklace, verdict


def listed(name: str, given: object) -> list[Any]:
    """Return none for None, and one for a text or a verdict by itself."""
    if given is None or isinstance(given, str | Verdict):
        return [] if given is None else [given]
    if not isinstance(given, Iterable):
        raise InputError(f"{name} must be a list, not {given!r:.60}")
    return list(given)


def checked_title(title: object) -> str | None:
    return None if title is None else str(title)


def checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or not Path(path).name:
        raise InputError(f"the path must be a file's name, not {path!r:.60}")
    return Path(path)
