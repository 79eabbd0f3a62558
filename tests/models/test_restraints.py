import math

import numpy as np
import pytest

from models.errors import InputError
from models.instance import Instance
from models.instance_file import instance_fields, read_instance
from models.necklace import Necklace
from models.restraints import Restraints, square_layers
from models.sites import UNIT, in_lattice_frame, lattice_sites, on_sites
from models.storage import shipped


def published(name):
    return Necklace(np.loadtxt(shipped("instances") / "published" / f"{name}.csv", delimiter=","))


@pytest.mark.parametrize(
    ("height", "layers"), [(1.9, 0), (2, 1), (2 + math.sqrt(2), 1), (3.4142135623730954, 2), (4.83, 3)]
)
def test_layers_are_counted_exactly(height, layers):
    assert square_layers(height) == layers  # the float nearest to 2 + √2 is just below it


@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"knot": "3_1", "height": 3.414}, "no knot fits"),
        ({"knot": "0_1", "height": 1.9}, "no sphere fits"),
        *(({"knot": "3_1", "height": bad}, "above 0") for bad in (math.nan, math.inf, -4, True, "tall")),
        ({"knot": "3_1", "keep_on_lattice": True}, "needs a count"),
        ({"knot": "3_1", "spheres": 15, "keep_on_lattice": "perhaps"}, "true or false"),
        ({"knot": "3_1", "spheres": 15, "keep_on_lattice": True, "height": 4}, "cannot be combined"),
    ],
)
def test_impossible_restraints_are_refused(settings, reason):
    with pytest.raises(InputError, match=reason):
        Instance(**settings)


@pytest.mark.parametrize(
    ("line", "restraints"),
    [
        ("height: 3.5", Restraints.of(height=3.5)),
        ("keep_on_lattice: true", Restraints(keep_on_lattice=True)),
        ("keep_on_lattice: no", Restraints()),
    ],
)
def test_restraints_are_read_and_saved(tmp_path, line, restraints):
    (tmp_path / "a.yaml").write_text(f"knot: 3_1\nspheres: 16\n{line}\n")
    instance = read_instance(tmp_path / "a.yaml")
    saved = instance_fields(instance)
    assert (
        instance.restraints
        == restraints
        == Restraints.of(height=saved.get("height"), keep_on_lattice="keep_on_lattice" in saved)
    )


def test_a_site_has_an_even_sum():
    assert on_sites(UNIT * np.array([[1, 1, 0], [1, 0, 0], [-1, 0, 3], [1, 1, 1e-6]])).tolist() == [
        1,
        0,
        1,
        0,
    ]


def test_two_standard_sites_count_but_one_at_the_origin_does_not():
    points = published("5_1").points - published("5_1").points[0]
    assert not lattice_sites(points).any()
    points[1] = UNIT, UNIT, 0
    assert lattice_sites(points).sum() == 2


def test_pins_have_merit_only_if_the_free_spheres_have_room():
    merit = Restraints(keep_on_lattice=True).merit
    assert merit(published("10_124_part_lattice")) == (22, pytest.approx(2e-5, rel=0.01))
    assert merit(Necklace(in_lattice_frame(published("6_1_part_lattice").points)))[0] == 0
