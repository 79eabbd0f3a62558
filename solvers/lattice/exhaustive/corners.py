"""Where a listing starts, and the sites that the cells of its grid stand for."""

from collections.abc import Iterator, Sequence
from itertools import combinations, combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.fcc.grid import CELLS, ORIGIN, SIDE, STRIDES
from solvers.lattice.exhaustive.polygons import STEPS, Site, images, plus, square

Start = tuple[Site, ...]  # the first sites of a polygon: its tail, its root and at least one more

COORDINATES = np.indices((SIDE,) * 3).reshape(3, CELLS).T - SIDE // 2  # of each cell
SQUARES = (COORDINATES**2).sum(axis=1)
HEIGHTS = COORDINATES @ np.array(STEPS).T - 1


def corners(sites: int) -> Iterator[Start]:
    """Yield one of each kind, under the symmetries, of a farthest site between its two neighbours."""
    reach = sites // 2 + 1
    for z, y, x in combinations_with_replacement(range(reach + 1), 3):
        root = x, y, z
        if x + y <= reach and (x + y + z) % 2 == 0:
            inside = [site for step in STEPS if square(site := plus(root, step)) <= square(root)]
            for tail, third in combinations(inside, 2):
                if (tail, root, third) == min(
                    each for each in corner_images(tail, root, third) if each[1] == root
                ):
                    yield tail, root, third


def corner_images(*corner: Site) -> set[Start]:
    """Return the images of a corner, each read from its lesser end."""
    return {(min(a, c), b, max(a, c)) for a, b, c in zip(*map(images, corner), strict=True)}


def cells_of(sites: Sequence[Site]) -> NDArray[np.int64]:
    return np.asarray(np.array(sites) @ STRIDES + ORIGIN)


def sites_in(row: NDArray[np.int32]) -> list[Site]:
    return [(x, y, z) for x, y, z in COORDINATES[row[row != 0]].tolist()]
