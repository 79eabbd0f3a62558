import pytest

from models.proof.exclusion.cases import knot_case, ring_cases
from models.proof.exclusion.facts import BOND, relax
from models.proof.exclusion.trees import Box
from solvers.compare.benchmarks.exclusion import clarabel_surplus
from solvers.exclusion import bounds
from solvers.exclusion.interior import InteriorPoint
from solvers.exclusion.program import Program

[RING], KNOT = ring_cases(5), knot_case(8, (2, 4, 6, 3, 7))


@pytest.mark.parametrize(
    ("case", "cut"), [(RING, ()), (RING, range(3)), (KNOT, ()), (KNOT, KNOT.lines), (KNOT, range(9))]
)
def test_the_optimum_is_clarabels(case, cut):
    program = Program(relax(case, Box.whole(case).halves(1)[0], BOND), cut)
    *_, last = InteriorPoint(program).iterates()
    assert last.bound == pytest.approx(clarabel_surplus(program), abs=2e-3)


def test_nothing_is_closed_without_the_exact_check(monkeypatch):
    relaxation = relax(RING, Box.whole(RING).halves(2)[1], BOND)
    assert not isinstance(bounds.bound(relaxation, range(3)), bounds.Open)
    monkeypatch.setattr(bounds, "closes", lambda *_: False)
    assert isinstance(bounds.bound(relaxation, range(3)), bounds.Open)
