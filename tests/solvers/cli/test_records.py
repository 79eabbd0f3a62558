from pathlib import Path

import numpy as np
import pytest

from models.knots import identify
from models.storage import shipped
from solvers.records import Store

PAPER = shipped("instances") / "published"


def test_add_keeps_a_necklace_once(pearls):
    first = pearls("records", "add", PAPER / "5_2.csv")
    assert first.status == 0 and "results/records/5_2/22.tsv" in first.out and "new store" in first.err
    again = pearls("records", "add", PAPER / "5_2.csv", "--json")
    assert again.status == 1 and (again.json[0]["knot"], again.json[0]["kept"]) == ("5_2", False)


def test_add_goes_on_past_a_bad_file(pearls):
    outcome = pearls("records", "add", "absent.tsv", PAPER / "5_2.csv", "--store", "mine")
    assert outcome.status == 2 and "absent.tsv" in outcome.err
    assert Store("mine").best("5_2").provenance.source == "added from a file"


def test_a_lattice_polygon_is_a_witness_too(pearls):
    Path("square.tsv").write_text("0 0 0\n2 0 0\n2 2 0\n0 2 0\n")
    (added,) = pearls("records", "add", "square.tsv", "--json").json
    assert added["records"] == ["results/records/0_1/4.tsv", "results/lattice/0_1.tsv"]


def test_check_fails_on_a_stale_table_until_it_is_written(pearls):
    pearls("records", "add", PAPER / "5_2.csv")
    assert pearls("records", "check").status == 0
    Path("results/records.csv").write_text("knot\n")
    stale = pearls("records", "check")
    assert stale.status == 1 and "records.csv: it is out of date" in stale.out
    assert pearls("records", "table", "--write").status == 0
    assert [line["problem"] for line in pearls("records", "check", "--json").json] == [None] * 3


def test_show_gives_the_facts_and_the_centres_in_the_hand_asked_for(pearls):
    pearls("records", "add", PAPER / "5_2.csv")
    assert "5_2: 22 spheres, proved" in pearls("records", "show", "5.2").out
    (shown,) = pearls("records", "show", "m5_2", "--json", "--out", "mine.tsv").json
    assert (shown["spheres"], shown["lattice_length"], shown["proved"]) == (22, 23, True)
    assert identify(np.loadtxt("mine.tsv")).name == "m5_2"
    assert pearls("records", "show", "5_2", "--out", "-").out == Path(shown["file"]).read_text()
    assert pearls("records", "show", "5_2", "--spheres", 21).status == 1
    assert pearls("records", "show", "5_1", "--store", "results").status == 1


def test_reading_falls_back_to_the_shipped_records(pearls, monkeypatch):
    pearls("records", "add", PAPER / "5_2.csv", "--store", "wheel")
    monkeypatch.setattr(Store, "shipped", lambda: Store("wheel"))
    assert pearls("records", "show", "5_2").status == 0 and not Path("results").exists()
    pearls("records", "add", PAPER / "5_1.csv")
    assert "wheel" in pearls("records", "show", "5_2").out


def test_the_checkouts_store_is_found_from_a_folder_inside_it(pearls, monkeypatch):
    pearls("records", "add", PAPER / "5_2.csv")
    Path("pyproject.toml").touch()
    Path("docs").mkdir()
    monkeypatch.chdir("docs")
    assert pearls("records", "add", PAPER / "5_1.csv").status == 0
    assert Store("../results").knots() == ["5_1", "5_2"]


def test_the_table_comes_in_every_format(pearls):
    pearls("records", "add", PAPER / "5_2.csv")
    assert pearls("records", "table", "--format", "csv").out == Path("results/records.csv").read_text()
    assert "| 5_2 | 15 | 23 | 22 | 22 | 1 | 0.02997" in pearls("records", "table").out
    assert "$5_{2}$ & 15 & 23 & 22 & 22 & 1 &" in pearls("records", "table", "--format", "latex").out
    assert pearls("records", "table", "--json").json[0]["gap"] == 1


@pytest.mark.parametrize("words", [["check"], ["table"], ["table", "--write"], ["show", "3_1"]])
def test_a_store_that_is_not_there_is_an_error(pearls, words):
    outcome = pearls("records", *words, "--store", "absent")
    assert outcome.status == 2 and "no record store in absent" in outcome.err
    assert not Path("absent").exists()


def test_site_builds_the_gallery_of_the_store(pearls):
    pearls("records", "add", PAPER / "5_2.csv")
    assert pearls("records", "site", "--out", "site").status == 0
    assert "5_2" in Path("site/index.html").read_text()


def test_show_says_what_is_proved_of_the_lattice(pearls):
    assert "exactly 28\n  theorem      N_P < N_L" in pearls("records", "show", "6_3").out
    out = pearls("records", "show", "9_1").out
    assert "proved N_L   at least 33" in out and "theorem" not in out
    [fields] = pearls("records", "show", "8_1", "--json").json
    assert [fields[key] for key in ("lattice_lower_bound", "lattice_exact", "beats_lattice")] == [
        33,
        False,
        True,
    ]
