import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from models.formats import read_necklace
from models.instance import Instance
from models.knots import knot_from_polygon, parse_knot
from models.necklace import Necklace
from models.proof import refine
from models.storage import shipped
from models.verification import verify
from solvers.outputs.folder import default_folder, save
from solvers.outputs.report import run_report
from solvers.polish import polish
from solvers.result import Result


def published(name):
    return refine(read_necklace(shipped("instances") / "published" / f"{name}.csv").necklace)


def report_of(necklace):
    instance = Instance(knot_from_polygon(necklace.points))
    return run_report(Result(instance, necklace, verify(necklace), (necklace,), backend="casadi"))


@pytest.fixture(scope="module")
def worse():
    return report_of(published("5_2"))


@pytest.fixture(scope="module")
def better(worse):
    return report_of(polish(worse.necklace).necklace)


@pytest.fixture(scope="module")
def missed(worse):
    miss = Necklace(worse.necklace.points * (1, 1, 0.8))
    result = Result(Instance(worse.knot), None, None, (worse.necklace,), miss, verify(miss), backend="casadi")
    return run_report(result)


def held(folder, tag=""):
    """Return the saved necklace, having checked that its result.json describes it."""
    necklace = read_necklace(folder / f"necklace{tag}.tsv").necklace
    assert Necklace(json.loads((folder / f"result{tag}.json").read_text())["points"]) == necklace
    return necklace


def test_a_better_necklace_replaces_a_worse_one_and_its_path(tmp_path, worse, better):
    save(replace(worse, path=(worse.necklace.points,) * 2), tmp_path)
    assert (tmp_path / "path.json").exists()
    assert save(better, tmp_path).notice is None
    assert held(tmp_path) == better.necklace
    assert not (tmp_path / "path.json").exists()


def test_a_lead_too_small_to_print_is_said_to_be_so(tmp_path, worse):
    save(worse, tmp_path)
    notice = save(report_of(Necklace(worse.necklace.points * (1 - 1e-12))), tmp_path).notice
    assert "is better by less than 1e-9" in notice


def test_a_worse_necklace_is_saved_beside_a_better_one(tmp_path, worse, better):
    save(better, tmp_path)
    assert "is better (" in save(worse, tmp_path).notice
    assert (held(tmp_path), held(tmp_path, "-2")) == (better.necklace, worse.necklace)


@pytest.mark.parametrize("other", [lambda n: n.mirror(), lambda n: published("6_1")], ids=["hand", "knot"])
def test_another_knot_is_never_replaced(tmp_path, worse, better, other):
    first = other(worse.necklace)
    save(report_of(first), tmp_path)
    assert "another knot" in save(better, tmp_path).notice
    assert held(tmp_path) == first


@pytest.mark.parametrize("name", ["necklace.tsv", "result.json"])
def test_a_file_that_cannot_be_read_is_never_replaced(tmp_path, worse, name):
    (tmp_path / name).write_text("my notes")
    assert name in save(worse, tmp_path).notice
    assert (tmp_path / name).read_text() == "my notes"
    assert held(tmp_path, "-2") == worse.necklace


def test_a_miss_is_not_a_necklace_and_does_not_displace_one(tmp_path, missed, better):
    assert [path.name for path in save(missed, tmp_path).files] == [
        "miss.tsv",
        "reached-22.tsv",
        "result.json",
    ]
    assert json.loads((tmp_path / "result.json").read_text())["valid"] is False
    assert save(better, tmp_path).notice is None
    assert save(missed, tmp_path).files[0].name == "miss-2.tsv"
    assert held(tmp_path) == better.necklace
    assert read_necklace(tmp_path / "reached-22.tsv").necklace == missed.reached[-1]


def test_runs_that_end_together_leave_the_best_with_its_own_result(tmp_path, worse, better):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda report: save(report, tmp_path), [worse, better, worse, better]))
    assert held(tmp_path) == better.necklace


@pytest.mark.parametrize(("name", "folder"), [("8_1", "8_1"), ("3_1#m3_1", "3_1+m3_1"), ("T(3,7)", "T3-7")])
def test_the_default_folder_needs_no_quoting(name, folder):
    assert default_folder(parse_knot(name)).parts == ("runs", folder)
