"""FCC polygons in exact integers: their spelling, their symmetries and their flips.

A polygon is spelled as a word with one letter for each step, so a word stands for all its translations.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, permutations, product

Site = tuple[int, int, int]

STEPS: tuple[Site, ...] = tuple(
    (x, y, z) for x, y, z in product((-1, 0, 1), repeat=3) if x * x + y * y + z * z == 2
)
LETTERS = "abcdefghijkl"  # for the steps in that order, so that opposite steps are at opposite ends
_STEP = dict(zip(LETTERS, STEPS, strict=True))
_LETTER = dict(zip(STEPS, LETTERS, strict=True))


def plus(site: Site, step: Site) -> Site:
    return site[0] + step[0], site[1] + step[1], site[2] + step[2]


def minus(site: Site, other: Site) -> Site:
    return site[0] - other[0], site[1] - other[1], site[2] - other[2]


def square(site: Site) -> int:
    return site[0] ** 2 + site[1] ** 2 + site[2] ** 2


def images(site: Site) -> list[Site]:
    """Return the site under each of the 48 symmetries of the cube, always in the same order."""
    return [(a * x, b * y, c * z) for x, y, z in permutations(site) for a, b, c in product((1, -1), repeat=3)]


_SYMMETRIES = [
    str.maketrans(LETTERS, "".join(_LETTER[step] for step in turned))
    for turned in zip(*map(images, STEPS), strict=True)
]
_OPPOSITE = str.maketrans(LETTERS, LETTERS[::-1])


def spell(sites: Sequence[Site]) -> str:
    return "".join(
        _LETTER[minus(after, site)] for site, after in zip(sites, [*sites[1:], sites[0]], strict=True)
    )


def sites_of(word: str) -> list[Site]:
    return list(accumulate((_STEP[letter] for letter in word[:-1]), plus, initial=(0, 0, 0)))


def is_polygon(word: str) -> bool:
    """Whether the word closes, and visits no site twice."""
    if len(word) < 3 or not set(word) <= set(LETTERS):
        return False
    sites = sites_of(word)
    return len(set(sites)) == len(word) and plus(sites[-1], _STEP[word[-1]]) == sites[0]


def standard(word: str) -> str:
    """Return the one word that stands for the polygon and all its images: the first of their spellings."""
    return min(_contenders(word))


def count_images(word: str) -> int:
    """Return how many polygons the symmetries make of this one."""
    words = _contenders(word)
    return len(_SYMMETRIES) // words.count(min(words))


def _contenders(word: str) -> list[str]:
    """Return those spellings of the polygon's images whose first three letters come first."""
    both = word, word[::-1].translate(_OPPOSITE)
    turned = [(_first_image((each := way[k:] + way[:k])[:3]), each) for way in both for k in range(len(word))]
    least = min(start for (start, _), _ in turned)
    return [each.translate(table) for (start, tables), each in turned if start == least for table in tables]


@cache
def _first_image(letters: str) -> tuple[str, list[dict[int, int]]]:
    """Return the first image of some steps, and the symmetries that give it."""
    first = min(map(letters.translate, _SYMMETRIES))
    return first, [table for table in _SYMMETRIES if letters.translate(table) == first]


def flips(word: str) -> Iterator[str]:
    """Yield each polygon made by moving one site to a free common neighbour of the sites on either side."""
    sites = sites_of(word)
    taken = set(sites)
    for k, site in enumerate(sites):
        turned = word[k:] + word[:k]
        for pair in _detours(turned[:2]):
            if plus(site, _STEP[pair[0]]) not in taken:
                yield pair + turned[2:]


@cache
def _detours(pair: str) -> list[str]:
    """Return the other pairs of steps that lead where this one does."""
    end = plus(_STEP[pair[0]], _STEP[pair[1]])
    return [a + b for a, b in product(LETTERS, repeat=2) if a + b != pair and plus(_STEP[a], _STEP[b]) == end]


def closure(word: str) -> set[str]:
    """Return the standard words of all the polygons that flips can make from this one."""
    found = {standard(word)}
    waiting = list(found)
    while waiting:
        new = set(map(standard, flips(waiting.pop()))) - found
        found |= new
        waiting += new
    return found
