"""A local search for a necklace that meets a case. It only spares halving a box that can never be closed."""

from itertools import combinations

import numpy as np
from scipy.optimize import minimize

from models.proof.exclusion.cases import Case, Place
from models.proof.exclusion.trees import Box
from solvers.exclusion.program import SQUARED_BOND, Reals

MOST_ITERATIONS = 60


def widest_meeting(case: Case, gram: Reals, weights: Reals) -> tuple[float, Reals]:
    """Maximise the least distance in three dimensions, from near the centres with this Gram matrix.

    Return that distance, which is 0 if the search failed, and the weights. The unknowns are the centres, the
    weights and the squared distance.
    """
    apart = [
        pair for pair in combinations(range(case.centres), 2) if {pair, pair[::-1]}.isdisjoint(case.bonds)
    ]
    size = 3 * case.centres

    def squares(unknowns: Reals, pairs: list[tuple[int, int]]) -> Reals:
        ends = unknowns[:size].reshape(-1, 3)[np.array(pairs)]
        return ((ends[:, 0] - ends[:, 1]) ** 2).sum(axis=1)

    def equations(unknowns: Reals) -> Reals:
        places, errors = (
            list(unknowns[:size].reshape(-1, 3)),
            [squares(unknowns, list(case.bonds)) - SQUARED_BOND],
        )

        def at(place: Place) -> Reals:
            return np.asarray(sum(float(factor) * places[number] for factor, number in place))

        for (_, start, end, point), weight in zip(case.segments, unknowns[size:-1], strict=True):
            places.append((1 - weight) * at(start) + weight * at(end))
            errors += [at(point) - places[-1]] if point else []
        return np.concatenate(errors)

    def inequalities(unknowns: Reals) -> Reals:
        orders = [unknowns[size + second] - unknowns[size + first] for first, second in case.orders]
        choices = [
            squares(unknowns, list(longer)).sum() - squares(unknowns, list(shorter)).sum()
            for _, longer, shorter in case.choices
        ]
        return np.append(squares(unknowns, apart) - unknowns[-1], orders + choices)

    centring = np.eye(case.centres) - 1 / case.centres
    values, vectors = np.linalg.eigh(centring @ gram @ centring)
    start = np.concatenate([(vectors[:, -3:] * np.sqrt(values[-3:])).ravel(), weights, [SQUARED_BOND]])
    found = minimize(
        lambda unknowns: -unknowns[-1],
        start,
        method="SLSQP",
        jac=lambda _: -np.eye(len(start))[-1],
        bounds=[(None, None)] * size + Box.whole(case).intervals + [(0, None)],
        constraints=[{"type": "eq", "fun": equations}, {"type": "ineq", "fun": inequalities}],
        options={"maxiter": MOST_ITERATIONS},
    )
    return float(np.sqrt(found.x[-1])) if found.success else 0.0, found.x[size:-1]
