"""The program as a CasADi expression graph, which CasADi differentiates itself."""

import casadi

from models.geometry import Pairs
from models.programs.program import Program


def casadi_model(program: Program) -> dict[str, casadi.MX]:
    """Return the `x`, `f` and `g` that `casadi.nlpsol` takes. It minimises -s."""
    variables = casadi.MX.sym("variables", program.variable_count)
    centres, s = casadi.reshape(variables[: 3 * program.spheres], 3, program.spheres), variables[-1]

    def squared_spacings(pairs: Pairs) -> casadi.MX:
        gaps = centres[:, pairs[:, 0].tolist()] - centres[:, pairs[:, 1].tolist()]
        squares = casadi.sum1(gaps**2).T
        if not program.necklace.has_radii:
            return squares
        u, v = (variables[(3 * program.spheres + ends).tolist()] for ends in pairs.T)
        return squares * casadi.exp(-u - v) - 2 * casadi.cosh(u - v) + 2

    apart = squared_spacings(program.pairs) - casadi.DM(program.weights) * s
    return {"x": variables, "f": -s, "g": casadi.vertcat(squared_spacings(program.bonds), apart)}
