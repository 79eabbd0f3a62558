import casadi
import numpy as np
import pytest

from models import InputError, identify, verify
from solvers import casadi_model


@pytest.fixture
def opti(trefoil):
    return casadi_model(trefoil)


def square(opti, i, j):
    return casadi.sumsqr(opti.centres[i, :] - opti.centres[j, :])


def test_an_answer_is_read_as_from_any_opti(opti, trefoil, capfd):
    wanted, matrix = opti.parameter(), opti.variable(2, 2)
    opti.set_linear_scale(matrix, 10, 1)
    opti.subject_to(held := square(opti, 0, 2) == wanted)
    opti.subject_to(matrix == casadi.DM([[1, 2], [3, 4]]))
    opti.set_value(wanted, 9)
    first = opti.solve()
    opti.set_value(wanted, 9.001)
    second = opti.solve()
    assert first.stats()["success"] and first.value(square(opti, 0, 2)) == pytest.approx(9)
    assert opti.value(matrix) == pytest.approx(np.array([[1, 2], [3, 4]]))
    assert np.array_equal(second.value(opti.centres), opti.necklace().points)
    slope = (second.value(opti.s) - first.value(opti.s)) / 0.001
    assert first.value(opti.dual(held)) == pytest.approx(slope, rel=0.01)
    assert verify(first.necklace(), identify(trefoil).name).matches and capfd.readouterr() == ("", "")


def test_a_failure_raises_and_names_the_line_and_a_copy_is_guarded_too(opti, trefoil, capsys):
    copy = opti.copy()
    copy.subject_to(square(copy, 0, 7) >= 15**2)
    with pytest.raises(RuntimeError, match=r"test_in_casadi.py:\d+ is missed by"):
        copy.solve()
    assert not copy.stats()["success"] and identify(copy.necklace()).name == identify(trefoil).name
    assert np.array_equal(copy.debug.value(copy.centres), copy.necklace().points)
    copy.debug.show_infeasibilities(1e-3)
    assert capsys.readouterr().out.count("is missed by") == 1
    assert opti.solve().stats()["success"]


def test_a_limit_raises_unless_it_is_allowed(opti):
    opti.minimize(casadi.sumsqr(opti.centres))
    opti.solver("ipopt", {"expand": True}, {"max_iter": 3})
    with pytest.raises(RuntimeError, match="limit of iterations"):
        opti.solve()
    assert opti.solve_limited().stats()["iter_count"] == 3


def test_conditions_radii_and_a_spline(hopf):
    opti = casadi_model(hopf, cavity=8.4)
    well = casadi.interpolant("well", "bspline", [[-9, -3, 0, 3, 9]], [100, 16, 1, 4, 64])
    opti.minimize(well(opti.centres[0, 0]))
    found = opti.solve().necklace()
    assert (
        found.points[0, 0] == pytest.approx(1, abs=1e-4) and np.linalg.norm(found.points, axis=1).max() < 3.2
    )
    balls = casadi_model(hopf.with_radii())
    balls.subject_to(balls.log_radii[0] - balls.log_radii[1] == 0.5)
    radii = balls.solve().necklace().radii
    assert radii[0] / radii[1] == pytest.approx(np.exp(0.5))


def integer(opti):
    opti.set_domain(count := opti.variable(), "integer")
    opti.subject_to(count <= opti.s)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (integer, "no integer variable"),
        (lambda opti: opti.subject_to(opti.s >= opti.parameter()), "unset value"),
        (lambda opti: opti.solver("sqpmethod"), "solved by ipopt"),
        (lambda opti: opti.to_function("f", [], [opti.s]), "could not keep its knot"),
        (lambda opti: opti.set_initial(opti.centres, opti.necklace().mirror().points), "another knot"),
    ],
)
def test_what_cannot_be_guarded_gets_one_message(opti, change, words):
    with pytest.raises(InputError, match=words):
        change(opti)
        opti.solve()
