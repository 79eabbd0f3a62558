import csv
from pathlib import Path

import pytest

from models import verify


def test_backends_give_a_table_a_csv_and_a_plot(pearls):
    outcome = pearls("compare", "--starts", 2, "--backends", "casadi,pyomo", "5_1")
    folder = Path("runs/compare-1")
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.count("2/2 (100%)") == 2 and "CasADi 3" in outcome.out and "cores" in outcome.out
    assert (folder / "table.txt").read_text() in outcome.out
    assert (folder / "profile.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader((folder / "trials.csv").read_text().splitlines()))
    assert [row["solver"] for row in rows] == ["casadi", "casadi", "pyomo", "pyomo"]
    assert float(rows[0]["clearance"]) == pytest.approx(0.0008446, abs=1e-7)


def test_a_link_with_free_radii_reports_its_rings_and_t(pearls):
    outcome = pearls("compare", "L2a1", "--free-radii", "--starts", 2, "--backends", "casadi", "--json")
    rows = csv.DictReader(Path("runs/compare-1/trials.csv").read_text().splitlines())
    assert len(outcome.json) == 2 and "\nt: " in Path("runs/compare-1/table.txt").read_text()
    for trial, row in zip(outcome.json, rows, strict=True):
        assert trial["success"] and trial["free_radii"] and trial["inversive_distance"] > 1.1
        assert len(trial["rings"]) == 2 and row["rings"].split() == list(map(str, trial["rings"]))


def test_only_hopping_is_compared_on_a_link(pearls):
    outcome = pearls("compare", "L4a1", "--methods", "--spheres", 19, "--starts", 1, "--time", 60, "--json")
    (trial,) = outcome.json
    assert trial["solver"] == "hopping" and trial["success"] and sum(trial["rings"]) == 19
    assert outcome.err.count("left out") == 3


def test_methods_give_one_json_object_a_trial(pearls):
    outcome = pearls("compare", "5_2", "--methods", "multistart", "--starts", 1, "--time", 60, "--json")
    (trial,) = outcome.json
    assert outcome.status == 0 and trial["success"] and trial["proved"] and trial["iterations"] > 0
    assert (trial["solver"], trial["knot"], trial["spheres"]) == ("multistart", "5_2", 22)
    assert (trial["rings"], trial["free_radii"]) == ([22], False) and "inversive_distance" not in trial


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--backends", "gurobi"], "unknown backend"),
        (["--backends", "my-solver2"], "unknown backend"),
        (["--methods", "annealing"], "unknown method"),
        (["--methods", "--backends", "uno", "sqp"], "one backend"),
        (["--starts", 0], "--starts"),
        (["--time", "nan"], "--time"),
        (["--seed", -1], "--seed"),
        (["--spheres", 2], "--spheres"),
        (["3_1", "--free-radii", "--tube", 9], "only equal spheres"),
        (["3_1", "--methods", "--minimise", "tube"], "cannot minimise"),
        (["3_1", "--methods", "--spheres", 4], "at least"),
        (["L2a1", "--methods", "homotopy"], "does not work on a link"),
        (["3_1", "--free-radii", "--methods", "multistart"], "does not work with free radii"),
        (["absent.tsv"], "no such file"),
    ],
)
def test_bad_input_is_refused_before_any_work(pearls, words, cause):
    outcome = pearls("compare", *words)
    assert outcome.status == 2 and cause in outcome.err and not Path("runs").exists()


def test_backends_are_compared_under_conditions(pearls):
    Path("a.yaml").write_text("knot: 5_2\nleast_angle: 60\n")
    outcome = pearls("compare", "a.yaml", "--minimise", "cavity", "--backends", "casadi", "--starts", 2)
    assert "a.yaml: least angle 60.0, least cavity" in outcome.out and "\nsize: " in outcome.out
    rows = list(csv.DictReader(Path("runs/compare-1/trials.csv").read_text().splitlines()))
    for row in rows:
        first, last = (f"runs/compare-1/{row[key]}" for key in ("start_file", "answer_file"))
        sizes = {"least_angle": 60, "cavity": float(row["size"]) + 1e-6}
        assert row["success"] == "True" and verify(last, **sizes).proved and not verify(first, **sizes).valid
    assert len(rows) == 2
