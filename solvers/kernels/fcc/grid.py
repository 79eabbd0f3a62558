"""The cubic grid on which polygons are listed. A site is a cell, so a step is a difference of cells."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

Record = Any  # one element of a structured array, which reaches a kernel as a single pointer
Rows = NDArray[np.int32]  # the cells of one polygon in each, then zeros

MOST_SITES = 32
SIDE = 43  # holds every ball with a layer to spare, and every difference between two sites of a polygon
CELLS = SIDE**3
ORIGIN = CELLS // 2
STRIDES = np.array([SIDE**2, SIDE, 1])
STEP_CELLS = np.array([step for step in product((-1, 0, 1), repeat=3) if step.count(0) == 1]) @ STRIDES
CORNER = 3  # the root and its two neighbours
GAP = 5  # neighbouring sites that are not consecutive are at least this many steps apart
