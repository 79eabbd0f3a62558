"""What a run calls proved, `verify` confirms from its result.json with no search, and no forgery passes."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from models.formats import read_necklace, write_necklace
from models.history import BrokenHistory, Frame, History, checking, held_by_history, history_fields, saving
from models.history.walking import end_of
from models.knots import Match, parse_knot
from models.necklace import Necklace
from models.storage import shipped
from solvers import find_lattice_polygon
from solvers.compare.benchmarks.random_knots import random_knot, random_link
from solvers.judging import judge
from solvers.lattice import annealing
from solvers.lattice.layers import FROM_CUBIC, anneal_within
from solvers.lattice.pool import numbered, rings_of, sites_to_points
from solvers.outputs.report import lattice_report

KNOT, QUICK = "T(3,16)", ("--effort", 0.004, "--workers", 1, "--out", "out")


def undecided(*_):
    return Match(False, False, "not shown", None)


@pytest.fixture
def no_search(monkeypatch):
    for module in ("solvers.judging.judge", "models.history.checking", "models.verification"):
        monkeypatch.setattr(f"{module}.match", undecided)


@pytest.fixture(scope="module")
def found():
    result = find_lattice_polygon(KNOT, effort=0.01, workers=1)
    assert len(result.history.walks) > 1
    return result


@pytest.fixture
def document(found):
    return json.loads(lattice_report(found).to_json([]))


def verified(pearls, document, *words):
    Path("result.json").write_text(json.dumps(document))
    return pearls("verify", "result.json", *words)


@pytest.mark.parametrize(
    "words",
    [
        ("lattice", "T(8,8)"),
        ("lattice", "0_1-U-L2a1-U-mT(3,16)"),
        ("run", random_knot("cable", 40, np.random.default_rng(1))),
        ("run", random_link(4, 36, np.random.default_rng(1))),
        ("run", "mT(5,9)", "--free-radii"),
        ("run", KNOT, "--height", 3.4142135624),
        ("run", KNOT, "--bond-ratio", 1.4),
    ],
    ids=["torus link", "split link", "cable", "link", "free radii", "height", "bond ratio"],
)
def test_verify_repeats_the_proof_of_a_run(pearls, no_search, words):
    [answer] = pearls(*words, *QUICK, "--json").json
    outcome = pearls("verify", "out/result.json", "--knot", words[1], "--json")
    assert (answer["proved"], outcome.status, outcome.json[0]["mirrored"]) == (True, 0, False)
    assert outcome.json[0]["match_method"] == answer["knot_method"]
    assert Path("out/result.json").stat().st_size < 100_000


def test_a_miss_and_the_necklace_above_it_each_keep_their_history(pearls, no_search):
    [answer] = pearls("run", KNOT, "--spheres", 70, *QUICK, "--json").json
    [miss] = pearls("verify", "out/result.json", "--knot", KNOT, "--json").json
    assert (answer["proved"], miss["valid"], miss["matches"]) == (False, False, True)
    reached = f"out/reached-{answer['reached'][-1]['spheres']}.json"
    assert reached in answer["files"] and pearls("verify", reached, "--knot", KNOT).status == 0


def test_a_polish_is_traced_from_the_polygon_that_it_was_given(pearls, monkeypatch):
    write_necklace(find_lattice_polygon("T(2,31)", effort=0.004, workers=1).necklace, "start.tsv")
    monkeypatch.setattr(judge, "match", undecided)
    assert pearls("polish", "start.tsv", "--out", "out").status == 0
    [verdict] = pearls("verify", "out/result.json", "--knot", "T(2,31)", "--json").json
    assert verdict["matches"] and verdict["match_method"].startswith(checking.BY_HISTORY)


def test_the_bare_centres_point_to_their_history(pearls, no_search):
    pearls("lattice", KNOT, *QUICK)
    outcome = pearls("verify", "out/necklace.tsv", "--knot", KNOT)
    assert outcome.status == 1 and "verify out/result.json" in outcome.out


def test_a_second_run_knows_the_first_by_its_history(pearls, no_search):
    assert pearls("lattice", KNOT, *QUICK).status == 0
    assert "another knot" not in pearls("lattice", KNOT, *QUICK, "--seed", 1).err


def test_the_hand_and_other_knots_are_told_apart(pearls, document):
    outcomes = [
        verified(pearls, document, "--knot", knot, "--json") for knot in (KNOT, f"m{KNOT}", "T(3,17)")
    ]
    assert [(each.status, each.json[0]["mirrored"]) for each in outcomes] == [
        (0, False),
        (0, True),
        (1, False),
    ]
    assert verified(pearls, document, "--json").json[0]["knot"] == KNOT


def test_a_start_that_is_no_drawing_of_the_diagram_is_matched_with_its_hand():
    necklace = read_necklace(shipped("instances") / "published/8_19.csv").necklace
    history = History(frames=(Frame.near(necklace, 20),))
    held = [held_by_history(necklace, history, parse_knot(name)) for name in ("8_19", "m8_19", "8_20")]
    assert [each.same for each in held] == [True, True, False] and held[0].mirrored != held[1].mirrored
    assert held[0].mirrored == checking.match(necklace, "8_19").mirrored


@pytest.mark.parametrize(
    ("command", "fault"), [("lattice", "drawing"), ("run", "drawing"), ("lattice", "annealer")]
)
def test_a_seed_in_the_wrong_hand_is_never_proved(pearls, no_search, monkeypatch, command, fault):
    draw, decode = annealing.two_layer_rings, annealing.sites_of
    if fault == "drawing":
        monkeypatch.setattr(annealing, "two_layer_rings", lambda d: [ring * (1, 1, -1) for ring in draw(d)])
    else:
        monkeypatch.setattr(annealing, "sites_of", lambda *args: decode(*args) * (-1, -1, -1, 1))
    outcome = pearls(command, KNOT, *QUICK)
    assert outcome.status in (1, 2) and ", proved" not in outcome.out
    assert not Path("out/necklace.tsv").exists()


def with_walk(history, number, **changes):
    walks = list(history.walks)
    walks[number] = replace(walks[number], **changes)
    return replace(history, walks=tuple(walks))


def mirrored_frames(history):
    return replace(history, frames=tuple(replace(each, steps=-each.steps) for each in history.frames))


FORGERIES = {
    "its view is": lambda h: replace(h, view=((1, 0, 0), (0, 1, 0), (0, 0, -1))),
    "view is flat": lambda h: replace(h, view=((1, 0, 0), (0, 1, 0), (1, 1, 0))),
    "walk 1 has no": lambda h: with_walk(h, 0, sites=2 * h.walks[0].sites),
    "step to walk 2": lambda h: with_walk(h, 0, sites=-h.walks[0].sites),
    "to walk 2 was": lambda h: with_walk(h, 0, state=h.walks[0].state + 1),
    "step to frame 1": mirrored_frames,
    "step to the necklace": lambda h: mirrored_frames(replace(h, walks=())),
}


@pytest.mark.parametrize("fault", FORGERIES)
def test_a_forged_history_fails_and_says_where(pearls, found, document, fault):
    outcome = verified(
        pearls, document | {"history": history_fields(FORGERIES[fault](found.history))}, "--knot", KNOT
    )
    assert outcome.status == 1 and "not shown to be" in outcome.out and fault in outcome.out


def test_a_history_does_not_vouch_for_other_points(pearls, found, document):
    points = (found.necklace.points * (1, 1, -1)).tolist()
    assert verified(pearls, document | {"points": points}, "--knot", KNOT).status == 1
    assert verified(pearls, document | {"points": points}, "--json").json[0]["knot"] is None
    with pytest.raises(BrokenHistory):
        held_by_history(Necklace(points), found.history, parse_knot(f"m{KNOT}"))


@pytest.mark.parametrize(
    ("part", "key", "value"),
    [
        *((None, key, value) for key, value in [("version", 2), ("view", [[1, 0, 0]]), ("walks", 3)]),
        (None, "view", [[1, 0, 0], [0, 1, 0], [0, 0, 2**60]]),
        *(("walks", "cells", value) for value in (0, 1000, 2**40, "8", None)),
        *(("walks", "sites", value) for value in ("", "!", "AAAA", 5)),
        *(("walks", "rings", value) for value in ([], [2], [10**9], [3] * 13, [17])),
        *(("walks", key, value) for key, value in [("state", "-1"), ("state", 1), ("attempts", 10**18)]),
        *(("walks", key, value) for key, value in [("tolls", []), ("strides", [1, 2]), ("chances", [[1]])]),
        ("walks", "cycles", [-1]),
        ("frames", "exponent", 10**6),
    ],
)
def test_a_damaged_history_gets_one_message(pearls, document, part, key, value):
    (document["history"][part][0] if part else document["history"])[key] = value
    outcome = verified(pearls, document, "--knot", KNOT)
    assert (outcome.status, outcome.err.count("\n")) == (2, 1) and "result.json: the " in outcome.err


def test_a_history_too_large_to_read_back_proves_nothing(pearls, no_search, monkeypatch):
    for limit in ("MAX_CHARACTERS", "MAX_SITES"):
        with monkeypatch.context() as patch:
            patch.setattr(saving, limit, 100)
            assert "not shown to tie" in pearls("lattice", KNOT, *QUICK).err


def test_frames_get_more_digits_where_few_do_not_hold(pearls, no_search, monkeypatch):
    monkeypatch.setattr(judge, "FRAME_BITS", (-3, 12))
    assert pearls("lattice", KNOT, *QUICK).status == 0


@pytest.mark.parametrize("name", ["3_1", "L6a4", "in layers"])
def test_the_replay_ends_where_the_annealer_did(name):
    if name == "in layers":
        annealed = anneal_within(3, parse_knot("4_1").two_layer_polygon() @ FROM_CUBIC, (1,), 40_000)
    else:
        annealed = annealing.anneal_from(numbered(parse_knot(name).cubic_rings()), (1,), 200_000)
    assert len(annealed.walks) > 1
    for sites, walk in zip(annealed.polygons, annealed.walks, strict=True):
        end = end_of(walk)
        assert tuple(map(len, end)) == rings_of(sites)
        assert np.allclose(np.vstack(end) - end[0][0], sites_to_points(sites - sites[0]))
