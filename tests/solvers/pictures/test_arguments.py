from types import SimpleNamespace

import numpy as np
import pytest

from models import InputError, Necklace, verify
from solvers import Store, write_figure, write_solid, write_viewer

TRIANGLE = Necklace(np.eye(3) * np.sqrt(2))
WRITERS = {
    "a.html": lambda necklace, path, verdict: write_viewer(necklace, path, verdict),
    "a.svg": lambda necklace, path, verdict: write_figure(necklace, path, verdicts=[verdict]),
}


@pytest.mark.parametrize("name", WRITERS)
def test_a_verdict_is_shown_only_with_its_own_centres(name, tmp_path):
    trefoil, other = (Store.shipped().best(knot).necklace for knot in ("3_1", "4_1"))
    verdict = verify(trefoil)
    for wrong in (other, trefoil.mirror(), trefoil.points * 0.9, trefoil.with_radii()):
        with pytest.raises(InputError, match="not reached on these very centres"):
            WRITERS[name](wrong, tmp_path / name, verdict)
    with pytest.raises(InputError, match="what `verify` returns"):
        WRITERS[name](trefoil, tmp_path / name, "proved")
    assert not any(tmp_path.iterdir())


def test_bare_centres_take_the_bond_ratio_of_their_verdict_and_a_result_brings_its_own(tmp_path):
    necklace = Necklace(TRIANGLE.points * 1.2, bond_ratio=1.2)
    verdict = verify(necklace.points, bond_ratio=1.2)
    write_viewer(necklace.points, tmp_path / "a.html", verdict, frames=None)
    write_viewer(SimpleNamespace(necklace=necklace, verdict=verdict), tmp_path / "b.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert page == (tmp_path / "b.html").read_text(encoding="utf-8")
    assert all(words in page for words in (">proved<", ">bond ratio 1.2<", '"apart":true', '"faults":""'))


def test_none_leaves_an_argument_out_and_any_iterable_is_a_list(tmp_path):
    write_figure([TRIANGLE] * 2, tmp_path / "a.svg", titles=None, verdicts=None, style="space-filling")
    twice = iter([TRIANGLE, SimpleNamespace(necklace=TRIANGLE)])
    write_figure(twice, tmp_path / "b.svg", titles=(None for _ in range(2)), style="space-filling")
    assert (tmp_path / "a.svg").read_bytes() == (tmp_path / "b.svg").read_bytes()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: write_figure(TRIANGLE, "a.svg", titles=3), "titles must be a list"),
        (lambda: write_figure(TRIANGLE, None), "a file's name"),
        (lambda: write_viewer(TRIANGLE, "a.html", frames=3), "frames must be a list"),
        (lambda: write_viewer(None, "a.html"), "no necklace to draw"),
        (lambda: write_viewer(TRIANGLE, "a.html", style="wire"), "unknown style"),
        (lambda: write_solid(TRIANGLE, ""), "a file's name"),
    ],
)
def test_the_rest_is_refused(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
