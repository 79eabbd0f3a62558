"""The inner loops of the interior-point method in `solvers.exclusion.interior`.

A symmetric matrix is held as its lower triangle by rows, with the diagonal halved, so that each entry
stands for Eᵢⱼ + Eⱼᵢ. Of a symmetric result only the upper triangle counts. Fortran sees that as the lower
one, which LAPACK factorises twice as fast.
"""

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.compiling import entry_kernel, kernel

Reals = NDArray[np.floating]
Indices = NDArray[np.int32]
SHRINK = 0.9  # of a step that leaves the cone
SHORTEST_STEP = 1e-4


@entry_kernel
def cone_hessian(dual: Reals, inverse: Reals, size: int, out: Reals) -> None:
    """Write tr(Eₐ X E_b S⁻¹) for each two entries a and b of the first `size` rows."""
    entry = 0
    for i in range(size):
        for j in range(i + 1):
            dual_i, dual_j, inverse_i, inverse_j, first = dual[i], dual[j], inverse[i], inverse[j], entry - j
            for k in range(i, size):
                a, b, c, d = dual_j[k], inverse_i[k], dual_i[k], inverse_j[k]
                row = out[entry, first : first + k + 1]
                for m in range(k + 1):
                    row[m] = a * inverse_i[m] + b * dual_j[m] + c * inverse_j[m] + d * dual_i[m]
                first += k + 1
            entry += 1


@entry_kernel
def mix_cones(own: Reals, mixed: Reals, shared: Reals) -> None:
    """Turn the Hessians of G + H, in `own`, and of G − H, in `shared`, into that of H and G."""
    for i in range(len(own)):
        plus, minus, difference = own[i, i:], shared[i, i:], mixed[i, i:]
        for j in range(len(plus)):
            difference[j] = plus[j] - minus[j]
            plus[j] = minus[j] = plus[j] + minus[j]
        for j in range(i):
            mixed[i, j] = mixed[j, i]


@entry_kernel
def add_rows(
    starts: Indices, columns: Indices, values: Reals, weights: Reals, own: Reals, mixed: Reals, shared: Reals
) -> None:
    """Add weight · aaᵀ for each sparse row a. Its columns rise, and those of `own` come first."""
    split = len(own)
    for row in range(len(weights)):
        for k in range(starts[row], starts[row + 1]):
            i, factor = columns[k], weights[row] * values[k]
            for m in range(k, starts[row + 1]):
                j = columns[m]
                if j < split:
                    own[i, j] += factor * values[m]
                elif i < split:
                    mixed[i, j - split] += factor * values[m]
                else:
                    shared[i - split, j - split] += factor * values[m]


@entry_kernel
def add_part(part: Reals, places: Indices, whole: Reals) -> None:
    for i in range(len(places)):
        source, target = part[i], whole[places[i]]
        for j in range(i, len(places)):
            target[places[j]] += source[j]


@entry_kernel
def longest_step(matrices: Reals, changes: Reals, step: float, factor: Reals) -> float:
    """Shrink the step until it leaves every matrix positive definite. `factor` is room for one of them."""
    for cone in range(len(matrices)):
        while not _is_definite(matrices[cone], changes[cone], step, factor):
            step *= SHRINK
            if step < SHORTEST_STEP:
                return 0.0
    return step


@kernel
def _is_definite(matrix: Reals, change: Reals, step: float, factor: Reals) -> bool:
    """Try Cholesky's method on matrix + step · change. The factor's diagonal holds reciprocals."""
    for i in range(len(matrix)):
        for j in range(i + 1):
            rest = matrix[i, j] + step * change[i, j]
            for k in range(j):
                rest -= factor[i, k] * factor[j, k]
            if j < i:
                factor[i, j] = rest * factor[j, j]
            elif rest > 0:
                factor[i, i] = 1 / np.sqrt(rest)
            else:
                return False
    return True
