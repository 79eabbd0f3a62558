"""Newton's projection onto the polygons whose neighbouring balls are exactly tangent."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from models.conditions.condition import MARGIN
from models.errors import InputError
from models.geometry import Points, Rings, successors
from models.necklace import Necklace, Radii
from models.programs.cyipopt_model import Places, cyipopt_model
from models.programs.program import Program, Vector, flat_containers
from models.restraints import Restraints

EXACT = 1e-13  # one more Newton step would only stir rounding errors
MAX_MOVE = 0.5  # a longer step leaves the range where the linear model holds
MAX_STEPS = 60  # a near-necklace needs three or four
DENSE_UP_TO = 120  # below this a dense solve beats setting up a sparse one
RIDGE = 1e-12  # keeps the system regular when every edge lies on one line
MAX_MENDING = 0.25  # of a coordinate: this move knows nothing of the pairs, so a longer one is a solver's job
NO_PAIRS = np.zeros((0, 2), dtype=np.intp)


def equalise_bonds(
    points: Points, rings: Rings | None = None, radii: Radii | None = None, bond_ratio: float = 1.0
) -> Points:
    """Return a nearby polygon with every bond 2 `bond_ratio`, or the sum of its `radii`.

    The caller checks the knot.
    With unit edges u, each step is the shortest move that cancels the bond errors e to first order:
    vertex i moves by f_i u_i - f_(i-1) u_(i-1), where 2 f_i - u_i.(f_(i-1) u_(i-1) + f_(i+1) u_(i+1)) = e_i.
    With radii, each move is measured in its own ball's radius.
    """
    points = np.array(points, dtype=np.float64)
    ahead = successors(rings or len(points))
    behind = np.argsort(ahead)
    sizes = np.ones(len(points)) if radii is None else radii
    wanted, ease = (sizes + sizes[ahead]) * bond_ratio, (sizes / sizes.min()) ** 2
    exact = EXACT if radii is None else EXACT / 2 * np.minimum(sizes, sizes[ahead])
    floor = np.maximum(exact, 4 * float(np.spacing(np.abs(points).max())))
    for _ in range(MAX_STEPS):
        edges = points[ahead] - points
        lengths = np.sqrt(np.einsum("ij,ij->i", edges, edges))
        if (np.abs(lengths - wanted) <= floor).all():
            return points
        if not lengths.min() > 0:
            break
        units = edges / lengths[:, None]
        couplings = -ease[ahead] * np.einsum("ij,ij->i", units, units[ahead])
        pulls = _solve_cyclic(ease + ease[ahead], couplings, lengths - wanted, ahead)[:, None] * units
        move = (pulls - pulls[behind]) * ease[:, None]
        points += move * (MAX_MOVE / max(MAX_MOVE, np.abs(move / sizes[:, None]).max()))
    raise InputError("the polygon is too degenerate for its edges to be made equal")


def equalise_restrained(points: Points, restraints: Restraints, rings: Rings | None = None) -> Points:
    """Do the same without moving a pinned centre or breaking a condition. One a little broken is mended.

    Conditions that are too far off for that are left broken: the caller measures them, and checks the knot.
    """
    given = Necklace(points, rings, bond_ratio=restraints.bond_ratio)
    for container in flat_containers(restraints):
        moves = given.points * np.isin(range(3), container.axes) * ~restraints.pinned(given.points)[:, None]
        if np.abs(moves).max() <= MAX_MENDING:
            given = given.moved_to(given.points - moves)
    if restraints.keep_on_lattice:
        exact = _projected(given, replace(restraints, conditions=()), math.inf)
    else:
        exact = equalise_bonds(given.points, rings, None, given.bond_ratio)
    if exact is None:
        raise InputError("the polygon's edges cannot be made equal within its restraints")
    if all((each.values(given.moved_to(exact)) >= MARGIN / 2).all() for each in restraints.conditions):
        return exact
    mended = _projected(given, restraints, MAX_MENDING + np.abs(exact - given.points).max())
    if (
        mended is None
        and restraints.has_room_for(given)
        and not restraints.has_room_for(given.moved_to(exact))
    ):
        raise InputError("the polygon's edges cannot be made equal without breaking a condition")
    return exact if mended is None else mended


def _projected(given: Necklace, restraints: Restraints, limit: float) -> Points | None:
    """Take the shortest moves that, to first order, make the bonds exact and lift the windows that are low.

    A window once lifted is held, until it would have to be pulled down. None if a coordinate passes `limit`.
    """
    program = Program(given, NO_PAIRS, restraints=replace(restraints, minimise=None, objective=None))
    start, count, callbacks = np.append(given.points, 0.0), given.spheres, cyipopt_model(program)
    wanted = np.append(program.bond_lengths**2, program.constraint_bounds()[0][count:])
    floor = 2 * given.bond * max(EXACT, 4 * float(np.spacing(np.abs(start).max())))
    (rows, columns), movable = callbacks.jacobianstructure(), np.less(*program.variable_bounds())
    here, held = start, np.arange(len(wanted)) < count
    for _ in range(MAX_STEPS):
        errors = wanted - callbacks.constraints(here)
        if np.abs(errors[:count]).max() <= floor and (errors[count:] <= MARGIN / 2).all():
            return here[:-1].reshape(-1, 3)
        slopes = callbacks.jacobian(here) * movable[columns]
        if not (np.isfinite(errors).all() and np.isfinite(slopes).all()):
            return None
        lengths = np.sqrt(np.bincount(rows, slopes**2, len(wanted)))
        lengths[lengths == 0] = 1
        slopes, errors = slopes / lengths[rows], errors / lengths
        held |= errors > 0
        while True:
            pulls = _pulls(slopes, (rows, columns), errors, held, len(here))
            if not (pulls[count:] < 0).any():
                break
            held[count:] &= pulls[count:] >= 0
        move = np.bincount(columns, slopes * pulls[rows], len(here))
        here = here + move * (MAX_MOVE / max(MAX_MOVE, np.abs(move).max()))
        if not np.abs(here - start).max() <= limit or not move.any():
            return None
    return None


def _pulls(slopes: Vector, places: Places, errors: Vector, held: NDArray[np.bool_], width: int) -> Vector:
    """Solve J J' pulls = errors on the rows that are held. The others' pulls are 0."""
    pulls, shape = np.zeros(len(errors)), (len(errors), width)
    if width <= 3 * DENSE_UP_TO:
        dense = np.bincount(np.ravel_multi_index(places, shape), slopes, math.prod(shape)).reshape(shape)[
            held
        ]
        pulls[held] = np.linalg.solve(dense @ dense.T + RIDGE * np.eye(len(dense)), errors[held])
        return pulls

    from scipy.sparse import csr_array, eye_array
    from scipy.sparse.linalg import spsolve

    sparse = csr_array((slopes, places), shape)[np.flatnonzero(held)]
    pulls[held] = spsolve((sparse @ sparse.T + RIDGE * eye_array(sparse.shape[0])).tocsc(), errors[held])
    return pulls


def _solve_cyclic(
    diagonal: NDArray[np.float64],
    couplings: NDArray[np.float64],
    right: NDArray[np.float64],
    ahead: NDArray[np.intp],
) -> NDArray[np.float64]:
    """Solve the symmetric cyclic system with this diagonal and couplings[i] between i and ahead[i]."""
    count = len(right)
    here = np.arange(count)
    if count <= DENSE_UP_TO:
        matrix = np.diag(diagonal + RIDGE)
        matrix[here, ahead] = matrix[ahead, here] = couplings
        return np.asarray(np.linalg.solve(matrix, right), dtype=np.float64)

    from scipy.sparse import csc_array
    from scipy.sparse.linalg import spsolve

    values = np.concatenate([diagonal + RIDGE, couplings, couplings])
    places = np.concatenate([here, here, ahead]), np.concatenate([here, ahead, here])
    return np.asarray(spsolve(csc_array((values, places)), right))
