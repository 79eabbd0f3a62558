import casadi
import pytest

from models import identify, verify
from solvers import casadi_model
from solvers.compare.benchmarks import guard


@pytest.mark.parametrize("seed", [2, 8, 11, 23])
def test_a_random_constraint_or_objective_never_changes_the_knot(seed):
    case = guard.random_case(seed)
    necklace, solved = (guard.guarded_in_pyomo if seed % 2 else guard.guarded_in_casadi)(case)
    assert guard.same_knot(case, necklace)
    assert not solved or verify(necklace).proved


def test_edges_do_not_cross_even_where_no_constraint_keeps_them_apart(trefoil):
    opti = casadi_model(trefoil)
    opti.subject_to()
    opti.minimize(casadi.sumsqr(opti.centres - trefoil.mirror().points))
    plain = casadi.Opti.copy(opti)
    plain.solver("ipopt", {"print_time": False}, guard.PLAIN)
    assert identify(plain.solve().value(opti.centres)).name != identify(trefoil).name
    with pytest.raises(RuntimeError, match="no necklace"):
        opti.solve()
    assert identify(opti.necklace()).name == identify(trefoil).name
