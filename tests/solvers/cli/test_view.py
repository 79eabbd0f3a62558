import json
from pathlib import Path

import pytest

from models.drawing import scene
from models.formats import format_necklace, read_necklace, write_path
from models.storage import shipped
from solvers.cli import view
from tests.models.drawing.conftest import chain_of_rings, inverted  # noqa: F401

FIVE, EIGHT = (shipped("instances") / "published" / f"{name}.csv" for name in ("5_1", "8_1"))


def test_several_files_go_side_by_side_with_their_titles(pearls):
    outcome = pearls("view", FIVE, EIGHT, "--title", "left", "--title", "right", "--out", "new/a.svg")
    assert (outcome.status, outcome.err) == (0, "")
    figure = Path("new/a.svg").read_text(encoding="utf-8")
    assert figure.index(">left<") < figure.index(">right<")


def test_the_default_is_a_page_that_replaces_only_its_own_kind(pearls):
    assert pearls("view", EIGHT).status == pearls("view", EIGHT).status == 0
    assert '<dd id="knot">8_1</dd>' in Path("8_1.html").read_text(encoding="utf-8")
    Path("8_1.html").write_text("mine")
    assert pearls("view", EIGHT).status == 2
    assert Path("8_1.html").read_text() == "mine"


def test_a_path_brings_all_its_frames(pearls):
    points = read_necklace(FIVE).necklace.points
    write_path([1.2 * points, 1.1 * points, points], "path.json")
    assert pearls("view", "path.json").status == 0
    assert Path("path.html").read_text(encoding="utf-8").count('"stickColours":') == 3


@pytest.mark.parametrize("file", ["balls.tsv", "path.json"])
def test_a_file_keeps_its_rings_and_radii(pearls, chain_of_rings, inverted, file):  # noqa: F811
    balls = inverted(chain_of_rings(2))
    Path("balls.tsv").write_text(format_necklace(balls, ".tsv"))
    write_path([balls.moved_to(1.1 * balls.points), balls], "path.json")
    outcome = pearls("view", file, "--out", "a.html")
    assert (outcome.status, outcome.err) == (0, "")
    page = Path("a.html").read_text(encoding="utf-8")
    assert all(words in page for words in (">L2a1<", ">10 + 10<", ">Balls of free radii<", ">proved<"))


@pytest.mark.parametrize("out", ["a.html", "a.png", "a.stl"])
def test_a_chain_that_cuts_itself_is_drawn_with_a_notice(pearls, out):
    Path("bad.txt").write_text("0 0 0\n2 2 0\n2 0 0\n0 2 0\n")
    outcome = pearls("view", "bad.txt", "--out", out)
    assert outcome.status == 0 and "not a valid necklace" in outcome.err
    assert Path(out).stat().st_size > 1000


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([FIVE, "--out", "a.gif"], "unknown suffix .gif"),
        ([FIVE, "--out", "folder"], "no suffix"),
        ([FIVE, "absent.tsv", "--out", "a.png"], "absent.tsv"),
        (["prose.txt", "--out", "a.png"], "prose.txt"),
        ([FIVE, EIGHT, "--out", "a.html"], "one necklace, not 2"),
        ([FIVE, EIGHT, "--title", "one", "--out", "a.png"], "one --title for each file"),
        ([FIVE, "--out", "prose.txt/a.html"], "cannot write"),
    ],
)
def test_a_bad_request_exits_2_with_its_cause_and_writes_nothing(pearls, words, cause):
    Path("prose.txt").write_text("no numbers here\n")
    outcome = pearls("view", *words)
    assert outcome.status == 2 and cause in outcome.err
    assert [path.name for path in Path().iterdir()] == ["prose.txt"]


def test_the_command_offers_every_style():
    assert view.STYLES == scene.STYLES


def test_names_are_drawn_from_their_records(pearls):
    outcome = pearls("view", "3_1", "m5_1", "Hopf", "--style", "space-filling", "--out", "a.svg")
    figure = Path("a.svg").read_text(encoding="utf-8")
    assert outcome.err.count("using the shipped record") == 3
    assert figure.index(">3₁<") < figure.index(">m5₁<") < figure.index(">L2a1<")
    assert pearls("view", "3_1", "--free-radii").out == "wrote 3_1.html\n"
    assert ">3_1 with 12 balls of free radii<" in Path("3_1.html").read_text(encoding="utf-8")
    Path("3_1").write_text(FIVE.read_text())
    assert pearls("view", "3_1").err == "" and "5_1</dd>" in Path("3_1.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("size", "words"), [(14, "tube 14"), (5, "not proved: tube 5")])
def test_a_results_container_is_drawn_and_claimed_only_if_it_is_proved(pearls, size, words):
    points = read_necklace(FIVE).necklace.points.tolist()
    Path("a.json").write_text(
        json.dumps({"format": "pearls-result", "version": 1, "points": points, "tube": size})
    )
    for source in (["a.json"], [FIVE, "--tube", size]):
        assert pearls("view", *source, "--out", "a.html").status == 0
        page = Path("a.html").read_text(encoding="utf-8")
        assert f'id="conditions">{words}<' in page and '"container":{' in page
        assert (">proved<" in page) == (size == 14)
