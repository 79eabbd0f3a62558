import contextlib
import json
import shutil
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from models.errors import InputError
from models.instance import Instance
from models.instance_file import instance_fields, read_instance
from models.knots import parse_knot
from models.literature import PAPER_KNOTS
from models.plain_yaml import parse_yaml
from models.storage import shipped


@pytest.fixture
def read(tmp_path):
    def write_and_read(text, encoding="utf-8", **overrides):
        (tmp_path / "problem.yaml").write_bytes(text.encode(encoding))
        return read_instance(tmp_path / "problem.yaml", **overrides)

    return write_and_read


def test_the_shipped_instances_ask_for_the_fewest_spheres_from_scratch():
    instances = {path.stem: read_instance(path) for path in shipped("instances").glob("*.yaml")}
    assert instances.pop("5_2-stiff-in-a-tube") == Instance("5_2", bond_ratio=0.97, least_angle=120, tube=8)
    assert instances == {name: Instance(name) for name in (*PAPER_KNOTS, "3_1", "4_1")}


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("8_1", "8_1"),
        ("10.100", "10_100"),
        ("10_124", "10_124"),
        ("0_1", "0_1"),
        ("3_1#m3_1  # the square knot", "3_1#m3_1"),
        ("T(3,7)", "T(3,7)"),
        ("8_{19}", "8_19"),
        ("{braid: [1, -2, 1, -2]}", "4_1"),
        ("{braid: 1 -2 1 -2}", "4_1"),
        ("{pd: [[4,2,5,1],[8,6,1,5],[6,3,7,4],[2,7,3,8]]}", "4_1"),
    ],
)
def test_the_knot_is_read_as_it_is_typed(read, written, name):
    assert read(f"knot: {written}\n").knot.name == parse_knot(name).name


def test_every_key_is_converted(read):
    text = (
        "version: 1\nknot: 3_1\nspheres: 016\nseeds: [torus, lattice]\nmethod: homotopy\nbackend: casadi\n"
        "solver_options: {mu_strategy: adaptive}\neffort: 1e-1\nrandom_seed: 7\ntime: 2.5\nworkers: 1\n"
    )
    options = {"mu_strategy": "adaptive"}
    assert read(text) == Instance(
        "3_1", 16, ["torus", "lattice"], "homotopy", "casadi", options, 0.1, 7, 2.5, 1
    )


def test_an_empty_value_is_the_default_and_overrides_win(read):
    instance = read("knot: 3_1\ntime:\nspheres: 4\nrandom_seed: 3\n", spheres=None)
    assert instance == Instance("3_1", random_seed=3)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_other_encodings_are_read(read, encoding):
    assert read("# nœud de trèfle\r\nknot: 3_1\r\n", encoding) == Instance("3_1")


def test_files_are_found_beside_the_instance(read, tmp_path):
    shutil.copy(shipped("instances") / "published" / "5_2.csv", tmp_path / "start.csv")
    instance = read("knot: {file: start.csv}\nseeds: start.csv\n")
    assert (instance.knot.table_name, instance.seeds[0].spheres) == ("5_2", 22)
    assert read(json.dumps({"format": "pearls-result", "instance": instance_fields(instance)})) == instance


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "'knot' is required"),
        ("8_1", "key: value"),
        ("knot: 8_1\nsphere: 31", "unknown key 'sphere'; did you mean 'spheres'"),
        ("knot: 8_1\nseed: 3", "random_seed"),
        ("braid: 1 1 1", "knot: {braid"),
        ("knot: {braids: 1 1 1}", "did you mean 'braid'"),
        ("knot: {braid: 1 99}", "link"),
        ("knot: [3_1, 4_1]", "knot must be a name"),
        ("knot: {file: absent.csv}", "absent.csv: no such file"),
        ("knot: 8_1\nknot: 8_2", "line 2: the key 'knot' is given twice"),
        ("knot: [8_1\nspheres: 3", "line 2: broken YAML"),
        ('knot: "\\UFFFFFFFF"', "broken YAML"),
        ("knot: 8_1\n---\nknot: 8_2", "line 2: a second YAML document"),
        ("knot: &a 8_1\nmethod: *a", "line 2: YAML aliases"),
        ("knot: !!python/name:math.pi", "tags"),
        ("knot: " + "[" * 5000, "nest at most 6"),
        ("knot: 8_1\n" + "#" * 60_000, "at most 50,000 characters"),
        ("version: 2\nknot: 8_1\nnovelty: 1", "version 1, not '2'"),
        ("knot: 8_1\nspheres: 3_1", "whole number or 'fewest'"),
        ("knot: 8_1\nspheres: -31", "from 3 to 1000"),
        ("knot: 8_1\neffort: .nan", "effort must be a number"),
        ("knot: 8_1\ntime: 1e999", "time must be a number"),
        ("knot: 8_1\nseeds: [latice]", "did you mean 'lattice'"),
        ("knot: 8_1\nseeds: [{points: [[1, 2]]}]", "rows of x, y, z"),
        ("knot: 8_1\nsolver_options: {tol: [1]}", "'tol'"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_gets_its_name_and_the_cause(read, text, cause):
    with pytest.raises(InputError, match=r"problem\.yaml") as refusal:
        read(text)
    assert cause in str(refusal.value)


@given(st.text(" \n\t:-[]{},#&*!?|>%'\"a8_1."))
def test_any_text_is_refused_or_read_as_plain_text(text):
    def is_plain(value):
        if isinstance(value, dict):
            return all(map(is_plain, [*value, *value.values()]))
        return all(map(is_plain, value)) if isinstance(value, list) else isinstance(value, str | None)

    with contextlib.suppress(InputError):
        assert is_plain(parse_yaml(text))


@pytest.mark.parametrize(
    ("lines", "overrides", "expected"),
    [
        ("", {}, (1, True)),
        ("effort: 1", {}, (1, False)),
        ("time: 3", {}, (1, False)),
        ("stop_early: no", {}, (1, False)),
        ("effort: 5\nstop_early: yes", {}, (5, True)),
        ("effort: 5\nstop_early: yes", {"effort": 2}, (2, False)),
    ],
)
def test_only_an_instance_that_names_no_effort_stops_by_itself(tmp_path, lines, overrides, expected):
    (tmp_path / "a.yaml").write_text(f"knot: 3_1\n{lines}")
    instance = read_instance(tmp_path / "a.yaml", **overrides)
    (tmp_path / "b.json").write_text(json.dumps({"format": "", "instance": instance_fields(instance)}))
    for each in (instance, read_instance(tmp_path / "b.json"), replace(instance, workers=1)):
        assert (each.effort, each.stops_by_itself) == expected
