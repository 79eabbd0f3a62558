from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.conditions.built_in import AXES, Container
from models.necklace import Necklace
from models.verification import verify
from solvers.pictures.figure import write_figure
from solvers.pictures.vessels import staged

VERDICT = verify(np.eye(3) * np.sqrt(2))


@given(st.sampled_from(list(AXES)), st.integers(0, 1000))
def test_the_wires_lie_on_the_container_wherever_that_is_and_the_view_keeps_the_hand(name, seed):
    random = np.random.default_rng(seed)
    necklace = Necklace(random.normal(0, 3, (6, 3)) + random.normal(0, 30, 3))
    size = Container(name, 2).measured(necklace)
    stage = staged(necklace, replace(VERDICT, **{name: size}))
    wires = np.vstack(stage.wires) @ stage.rotation + necklace.points.mean(axis=0)
    offsets = (wires - Container(name, 2).middle(necklace.points))[:, AXES[name]]
    assert np.linalg.norm(offsets, axis=1) == pytest.approx(size / 2)
    assert stage.rotation @ stage.rotation.T == pytest.approx(np.eye(3)) and np.linalg.det(stage.rotation) > 0


@pytest.mark.parametrize(("size", "is_drawn"), [(14, True), (1000, False)])
def test_a_figure_names_the_conditions_and_draws_a_container_that_is_not_huge(
    published, tmp_path, size, is_drawn
):
    necklace = Necklace(published("5_2").points * 1.2, bond_ratio=1.2)
    verdict = verify(necklace, cavity=size, least_angle=50)
    write_figure(necklace, tmp_path / "a.svg", verdicts=verdict, style="space-filling")
    figure = (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert f">bond ratio 1.2, least angle 50°, cavity {size}<" in figure
    assert ("LineCollection" in figure) == is_drawn
