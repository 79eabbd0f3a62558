"""Seeded random knots of any size, written as a user would give them."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from models.knots import parse_knot, prime_names

Braid = list[int]


def random_knot(kind: str, crossings: int, choices: Generator) -> str:
    """Return a knot of one of the KINDS whose diagram has these crossings, or a few fewer."""
    return KINDS[kind](crossings, choices)


def random_link(rings: int, crossings: int, choices: Generator) -> str:
    """Return an alternating braid in which every letter comes twice, so that each strand is a ring."""
    places = choices.integers(1, rings, crossings // 2)
    return _written(np.repeat(places * (-1) ** places, 2).tolist())


def _closes_to_a_knot(word: Braid, strands: int) -> bool:
    order = list(range(strands))
    for place in map(abs, word):
        order[place - 1], order[place] = order[place], order[place - 1]
    strand, walked = order[0], 1
    while strand:
        strand, walked = order[strand], walked + 1
    return walked == strands


def _braid(crossings: int, strands: int, alternating: bool, choices: Generator) -> Braid:
    """A closure can be a knot only if the crossings and the strands differ in parity."""
    crossings -= (crossings - strands + 1) % 2
    while True:
        places = choices.integers(1, strands, crossings)
        signs = (-1) ** (places + 1) if alternating else choices.choice((-1, 1), crossings)
        if _closes_to_a_knot(word := (places * signs).tolist(), strands):
            return word


def _written(word: Braid) -> str:
    return "braid: " + " ".join(map(str, word))


def _closure(alternating: bool, crossings: int, choices: Generator) -> str:
    return _written(_braid(crossings, int(choices.integers(3, 8)), alternating, choices))


def _torus(crossings: int, choices: Generator) -> str:
    pairs = [(p, q) for p in range(2, 15) for q in range(p + 1, crossings // (p - 1) + 1)]
    largest = list({p: q for p, q in pairs if math.gcd(p, q) == 1}.items())
    p, q = largest[choices.integers(len(largest))]
    return f"T({p},{q * choices.choice((-1, 1))})"


def _cable(crossings: int, choices: Generator) -> str:
    """Double each strand of an alternating braid, and twist one pair an odd number of times."""
    companion = _braid((crossings - 1) // 4, 3, True, choices)
    word = [int(np.sign(letter)) * (2 * abs(letter) + step) for letter in companion for step in (0, -1, 1, 0)]
    return _written(word + [int(choices.choice((-1, 1)))] * ((crossings - len(word) - 1) | 1))


def _sum(crossings: int, choices: Generator) -> str:
    """Table knots in random hands. As a PD code, the sum fixes the direction of each."""
    factors = []
    while crossings >= 3:
        size = int(choices.integers(3, min(crossings, 13) + 1))
        factors.append(choices.choice(("", "m")) + choices.choice(prime_names(size, size)))
        crossings -= size
    name = "#".join(factors)
    return name if choices.integers(2) else f"pd: {list(map(list, parse_knot(name).pd_code))}"


KINDS: dict[str, Callable[[int, Generator], str]] = {
    "alternating": partial(_closure, True),
    "mixed": partial(_closure, False),
    "torus": _torus,
    "cable": _cable,
    "sum": _sum,
}
