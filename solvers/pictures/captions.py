"""The words that go with a picture."""

import math
from collections.abc import Sequence
from decimal import ROUND_FLOOR, Decimal
from fractions import Fraction

from models.necklace import TOLERANCE, Necklace
from models.proof import Verdict, clearance_text
from models.restraints import CONTAINERS


def legible(text: str) -> str:
    """Spell out control characters and undecodable bytes, which no font or XML file can hold."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def knot_name(verdict: Verdict | None) -> str | None:
    """Return the name found, or that of an unnamed knot which the necklace was proved to tie."""
    if verdict is None:
        return None
    return verdict.knot or (verdict.asked if verdict.ties else None)


def count_caption(necklace: Necklace) -> str:
    """Return such words as "32 spheres" or "12 balls of free radii"."""
    return f"{necklace.spheres} {'balls of free radii' if necklace.has_radii else 'spheres'}"


def rings_caption(necklace: Necklace) -> str:
    """Return a link's ring sizes, and nothing for a knot."""
    return " + ".join(map(str, necklace.rings)) if necklace.is_link else ""


def conditions_caption(necklace: Necklace, verdict: Verdict | None) -> str:
    """Name the bond ratio, and the conditions that the verdict covers. It says so if they are not proved."""
    ratio = [] if necklace.bond_ratio == 1 else [f"bond ratio {necklace.bond_ratio}"]
    if verdict is None:
        return "".join(ratio)
    sizes = {key: size for key in ("least_angle", *CONTAINERS) if (size := getattr(verdict, key))}
    held = [
        *(
            f"{key.replace('_', ' ')} {str(size).removesuffix('.0')}{'°' * (key == 'least_angle')}"
            for key, size in sizes.items()
        ),
        *(f"condition {label}" for label in verdict.conditions),
    ]
    parts = [ratio + held] if verdict.proved else [ratio, _headed("not proved", held)]
    parts.append(_headed("not checked", verdict.unchecked))
    return "; ".join(", ".join(part) for part in parts if part)


def _headed(heading: str, words: Sequence[str]) -> list[str]:
    return [f"{heading}: {', '.join(words)}"] if words else []


def inversive_caption(clearance: float, decimals: int = 9) -> str:
    """Return the inversive distance t of balls with this clearance, rounded down. Touching balls give 1."""
    if not math.isfinite(clearance):
        return "∞"
    if abs(clearance) <= TOLERANCE:
        return "1"
    steps = math.floor(((2 + Fraction(clearance)) ** 2 / 2 - 1) * 10**decimals)
    return f"{Decimal(steps).scaleb(-decimals):f}".replace("-", "−")


def best_clearance(necklace: Necklace, verdict: Verdict | None) -> float:
    """Return the proved bound if there is one, as the table of records does; otherwise the measurement."""
    return (
        necklace.clearance if verdict is None or verdict.clearance_bound is None else verdict.clearance_bound
    )


def clearance_caption(clearance: float, decimals: int = 9) -> str:
    """Round down, so that no picture claims more room than there is. Touching spheres give 0."""
    if not math.isfinite(clearance):
        return "∞"
    if abs(clearance) <= TOLERANCE:
        return "0"
    if abs(clearance) < 10 ** (2 - decimals):  # two digits and an exponent: a tiny gap must not read as none
        exact = Decimal(clearance)
        rounded = f"{exact.quantize(Decimal(10) ** (exact.adjusted() - 1), ROUND_FLOOR):.1e}"
    else:
        rounded = clearance_text(clearance, decimals)
    return rounded.replace("-", "−")
