from pathlib import Path

import pytest

from models import Instance, identify, parse_knot, read_instance
from models.errors import InputError
from solvers.cli.knots import read_knot, record_named

TREFOIL = "[[1,5,2,4],[3,1,4,6],[5,3,6,2]]"


@pytest.fixture
def asked(pearls, monkeypatch):
    """Run a command as far as the search. Return the instance that it would solve, and what it said."""
    instances = []

    def stop(instance):
        instances.append(instance)
        raise InputError("stopped")

    monkeypatch.setattr("solvers.cli.run.method_for", stop)

    def call(*words):
        instances.clear()
        said = pearls("run", *words).err
        return (instances[0] if instances else None), said

    return call


def xyz(*names):
    polygons = [parse_knot(name).cubic_polygon() for name in names]
    return "".join(f"{len(p)}\nring\n" + "".join(f"C {x} {y} {z}\n" for x, y, z in p) for p in polygons)


def test_notices_go_to_standard_error(capsys):
    assert read_knot("dt: 4 6 2").name == "3_1"
    out, err = capsys.readouterr()
    assert not out and "does not fix the hand" in err
    assert Instance("dt: 4 6 2") == Instance("3_1")
    assert Instance("dt: 4 6 2").notices == parse_knot("dt: 4 6 2").notices


def test_a_bare_list_is_said_to_be_a_braid_once(asked, pearls):
    instance, said = asked("[2 2 1 2]", "--from-record")
    assert instance.knot.name == "3_1" and said.count("`conway: 2 2 1 2` is 7_6") == 1
    assert "braid word" in pearls("lattice", "[1,1,1]", "--effort", "-1").err
    assert "braid word" in pearls("sweep", "[1,1,1]", "8_99", "--store", "store").err


@pytest.mark.parametrize(
    ("flag", "text", "name"),
    [
        ("--knot-file", TREFOIL, "3_1"),
        ("--knot-file", "# a trefoil\n1 5 2 4\n3 1 4 6\n5 3 6 2\n", "3_1"),
        ("--knot-file", "PD[X[4,2,5,1], X[8,6,1,5],\n X[6,3,7,4], X[2,7,3,8]]\n", "4_1"),
        ("--knot-file", "dt: 4 6 8 2\n", "4_1"),
        ("--knot-file", "[1,-2,1,-2]\n", "4_1"),
        ("--knot-file", "DT 0.005\n0 0 0\n2 0 0\n2 2 0\n0 2 0\n", "0_1"),
        ("--pd", TREFOIL, "3_1"),
        ("--pd", f"pd: {TREFOIL}", "3_1"),
        ("--braid", "1 -2 1 -2\n", "4_1"),
    ],
)
def test_a_code_in_a_file_is_a_knot(asked, flag, text, name):
    Path("code.txt").write_text(text)
    assert asked(flag, "code.txt")[0].knot.name == name


@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("--knot-file", "[[1,5,2,4],[3,1,4,6],[5,3,6,7]]", "code.txt: each label of a PD code"),
        ("--knot-file", "dt: 4 6 6", "code.txt: a DT code"),
        ("--pd", "dt: 4 6 2", "not a `pd:` code"),
    ],
)
def test_a_broken_code_in_a_file_is_not_read_as_points(asked, flag, text, cause):
    Path("code.txt").write_text(text)
    instance, said = asked(flag, "code.txt")
    assert instance is None and cause in said


@pytest.mark.parametrize(
    "written",
    [
        "{dt: 4 6 8 2}",
        "{dt: [4, 6, 8, 2]}",
        "'dt: 4 6 8 2'",
        "DT[4,6,8,2]",
        "{gauss: -1 2 -3 1 -4 3 -2 4}",
        "{conway: 22}",
        "{braid: (s0*s1^-1)^2}",
        "[1, -2, 1, -2]",
        "{file: eight.txt}",
        "{dt: eight.txt}",
        "{file: rings.xyz, frame: 2}",
    ],
)
def test_an_instance_takes_every_notation(tmp_path, written):
    (tmp_path / "eight.txt").write_text("DT[4,6,8,2]")
    (tmp_path / "rings.xyz").write_text(xyz("3_1", "4_1"))
    (tmp_path / "a.yaml").write_text(f"knot: {written}\n")
    assert read_instance(tmp_path / "a.yaml").knot.name == "4_1"


def test_a_frame_is_picked_of_the_knots_file_and_of_the_seeds(asked):
    Path("rings.xyz").write_text(xyz("3_1", "4_1"))
    instance, said = asked("--knot-file", "rings.xyz", "--seeds", "lattice", "rings.xyz", "--frame", 2)
    assert (instance.knot.name, len(instance.seeds)) == ("4_1", 2)
    assert "seed 2: " in said  # its bonds were rescaled
    assert "--frame needs a file" in asked("3_1", "--frame", 2)[1]
    assert "frame must be a whole number" in asked("--knot-file", "rings.xyz", "--frame", 0)[1]


def test_the_notices_of_a_knots_file_are_shown(asked):
    points = parse_knot("3_1").cubic_polygon().tolist()
    Path("closed.txt").write_text("".join(f"{x} {y} {z}\n" for x, y, z in [*points, points[0]]))
    instance, said = asked("--knot-file", "closed.txt")
    assert instance.knot.notices and all(notice in said for notice in instance.knot.notices)


@pytest.mark.parametrize(("word", "name"), [("trefoil", "3_1"), ("m3_1", "m3_1"), ("Hopf", "L2a1")])
@pytest.mark.parametrize("free_radii", [False, True])
def test_a_name_stands_for_its_shipped_record(word, name, free_radii, capsys):
    necklace = record_named(word, free_radii=free_radii)
    assert necklace.is_valid and necklace.has_radii == free_radii and identify(necklace).name == name
    assert f"{word}: using the shipped record of {name}, with {necklace.spheres}" in capsys.readouterr().err


def test_whatever_has_that_name_here_comes_before_the_record(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("3_1").touch()
    Path("4_1").mkdir()
    assert [record_named(word) for word in ("3_1", "4_1", "-", "5_1.tsv", "runs/5_1")] == [None] * 5


@pytest.mark.parametrize(
    ("word", "options", "cause"),
    [("3_7", {}, "unknown knot"), ("T(2,31)", {}, "pearls run 'T"), ("3_1", {"frame": 2}, "--frame")],
)
def test_a_word_that_is_no_file_and_has_no_record_is_refused(word, options, cause):
    with pytest.raises(InputError, match=f"no such file.*{cause}"):
        record_named(word, options)
