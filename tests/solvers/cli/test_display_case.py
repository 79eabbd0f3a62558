import json
from pathlib import Path

import numpy as np
import pytest

from models.instance import Instance
from models.storage import shipped
from models.verification import verify
from solvers.solve import solve

QUICK = ("--effort", 0.01, "--workers", 1, "--json")
THRESHOLD = 3.4142135624


def test_a_confined_run_is_proved_saved_repeated_and_exported(pearls):
    outcome = pearls("run", "3_1", "--height", 3.45, *QUICK)
    [found], folder = outcome.json, Path("runs/3_1-height-3.45")
    assert (outcome.status, found["spheres"], found["height"], found["proved"]) == (0, 16, 3.45, True)
    assert np.ptp(np.loadtxt(folder / "necklace.tsv")[:, 2]) < 1.45 and found["clearance"] > 0.01
    assert pearls("verify", folder / "necklace.tsv", "--height", 3.45, "--json").json[0]["proved"]
    assert pearls("verify", folder / "necklace.tsv", "--height", 3.44).status == 1
    assert pearls("run", folder / "result.json", "--out", "again", "--workers", 2).status == 0
    assert Path("again/necklace.tsv").read_text() == (folder / "necklace.tsv").read_text()

    assert pearls("export", folder / "necklace.tsv", "case.nl", "--height", 3.45).status == 0
    assert "needs a height" in pearls("export", folder / "necklace.tsv", "case.nl", "--height", 3.44).err


@pytest.mark.parametrize(("first", "second"), [([], [3.45]), ([3.45], [])])
def test_an_answer_to_another_problem_is_never_replaced(pearls, first, second):
    for heights in (first, second):
        outcome = pearls("run", "3_1", *(f"--height={h}" for h in heights), "--out", "both", *QUICK)
    assert "another problem" in outcome.err and Path("both/necklace-2.tsv").exists()
    assert json.loads(Path("both/result.json").read_text()).get("height") == next(iter(first), None)


@pytest.mark.parametrize(("knot", "spheres"), [("m5_2", None), ("3_1", 19)])
def test_at_the_threshold_two_layers_of_the_lattice_hold_the_knot(knot, spheres):
    result = solve(Instance(knot, spheres, height=THRESHOLD, effort=0.04, workers=1))
    verdict = verify(result.necklace, knot, THRESHOLD)
    assert verdict.proved and verdict.matches and not verdict.mirrored and "integers" in verdict.reason


@pytest.mark.parametrize(
    "settings",
    [
        {"knot": "3_1", "height": 3.7, "method": "homotopy", "effort": 0.04},
        {"knot": "3_1", "height": 3.7, "method": "multistart", "spheres": 18, "effort": 0.02},
        {"knot": "3_1", "height": 3.7, "seeds": "torus", "effort": 0.01},
        {"knot": "0_1", "height": 2, "spheres": 7, "effort": 0.005},
    ],
)
def test_other_methods_and_seeds_keep_to_the_height(settings):
    result = solve(Instance(**settings, workers=1))
    assert verify(result.necklace, settings["knot"], settings["height"]).proved
    assert result.necklace.clearance > 0.01
    assert all(np.ptp(frame[:, 2]) <= settings["height"] - 2 + 1e-6 for frame in result.path)


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        (("run", "3_1", "--height", 3.4), "2 + √2"),
        (("run", "3_1", "--height", 4, "--method", "crankshaft"), "cannot keep to a height"),
        (("sweep", "case.yaml"), "plain problem"),
        (("verify", "case.yaml", "--height", "nan"), "height must be"),
    ],
)
def test_what_cannot_honour_a_height_refuses(pearls, words, reason):
    Path("case.yaml").write_text("knot: 3_1\nheight: 4\n")
    outcome = pearls(*words)
    assert outcome.status == 2 and reason in outcome.err and not Path("runs").exists()


def test_a_solvers_answer_is_brought_back_inside_the_case(pearls):
    points = np.loadtxt(shipped("results") / "studies/display-case/4_1-from-5.5.tsv")
    points[:, 2] -= (points[:, 2].min() + points[:, 2].max()) / 2
    height = round(np.ptp(points[:, 2]) + 2 - 1e-7, 9)  # as if the solver broke its bounds a little
    values = "\n".join(map(repr, [*points.ravel().tolist(), 4.0]))
    Path("a.sol").write_text(f"done\n\nOptions\n3\n1\n1\n0\n0\n0\n58\n58\n{values}\nobjno 0 0\n")
    assert pearls("export", "a.sol", "a.tsv", "--height", height).status == 0
    assert pearls("verify", "a.tsv", "--height", height, "--json").json[0]["proved"]
    assert "no answer" in pearls("export", "a.sol", "b.tsv", "--height", 4).err
