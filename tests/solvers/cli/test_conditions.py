"""Runs under conditions, measured again from the saved digits by code that shares nothing with the search."""

import json
import os
from decimal import Decimal
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from models import Condition, InputError, Instance, read_instance, verify
from models.proof import referee
from models.storage import shipped
from solvers import Store, polish, solve

QUICK = ("--effort", 0.012, "--workers", 1)
# Each is tight enough to shape the answer, and loose enough to go with any other.
SIZES = {
    "3_1": {"bond_ratio": 0.9, "least_angle": 120, "cavity": 8.6, "tube": 7.2, "height": 4.8},
    "4_1": {"bond_ratio": 1.15, "least_angle": 120, "cavity": 9, "tube": 7.6, "height": 5},
    "5_2": {"bond_ratio": 0.97, "least_angle": 115, "cavity": 9.8, "tube": 8.2, "height": 5.4},
    "8_19": {"bond_ratio": 1.2, "least_angle": 120, "cavity": 10.2, "tube": 8.8, "height": 6},
    "L4a1": {"bond_ratio": 0.85, "least_angle": 125, "cavity": 9.6, "tube": 7.8, "height": 5},
}
CHOICES = [keys for count in (1, 2) for keys in combinations(SIZES["3_1"], count)]
CASES = [(knot, keys) for keys in CHOICES for knot in SIZES]
if not os.environ.get("PEARLS_ALL_KNOTS"):
    CASES = [CASES[5 * number + number % 5] for number in range(len(CHOICES))]


def measure(path, bond_ratio=1, least_angle=0, cavity=np.inf, tube=np.inf, height=np.inf):
    rings = [np.loadtxt(block.splitlines()) for block in Path(path).read_text().split("\n\n")]
    points = np.vstack(rings)
    close = np.linalg.norm(points[:, None] - points, axis=2) + 9 * np.eye(len(points))
    first = 0
    for ring in rings:
        ahead, behind = np.roll(ring, -1, axis=0) - ring, np.roll(ring, 1, axis=0) - ring
        assert np.linalg.norm(ahead, axis=1) == pytest.approx(2 * bond_ratio, abs=1e-11)
        assert (
            np.degrees(np.arccos((ahead * behind).sum(axis=1).max() / (2 * bond_ratio) ** 2)) >= least_angle
        )
        numbers, first = first + np.arange(len(ring)), first + len(ring)
        close[numbers, np.roll(numbers, 1)] = close[np.roll(numbers, 1), numbers] = 9
    assert close.min() >= 2 - 1e-12
    for size, across in [(cavity, points), (tube, points[:, :2]), (height, points[:, 2:])]:
        assert 2 * np.linalg.norm(across, axis=1).max() + 2 <= size


def flags(sizes):
    return [f"--{key.replace('_', '-')}={size}" for key, size in sizes.items()]


@pytest.mark.parametrize(
    ("knot", "keys"), CASES, ids=lambda value: value if isinstance(value, str) else "+".join(value)
)
def test_each_condition_and_each_pair_is_met_proved_and_refereed(pearls, knot, keys):
    sizes = {key: SIZES[knot][key] for key in keys}
    [found] = pearls("run", knot, *flags(sizes), *QUICK, "--out", "out", "--json").json
    assert found["proved"] and {key: found[key] for key in keys} == sizes
    measure("out/necklace.tsv", **sizes)
    verdict = verify(Path("out/result.json"), knot)
    assert (
        not verdict.unchecked
        and verdict.proved
        and verdict.ties
        and {key: getattr(verdict, key) for key in keys} == sizes
    )
    exact = {key.replace("_", "-"): referee.size_of(str(Decimal(str(size)))) for key, size in sizes.items()}
    exact.pop("bond-ratio", None)
    assert referee.judge("out/necklace.tsv", exact) == 0


def test_the_shipped_instance_runs_repeats_and_quotes_no_plain_figure(pearls):
    outcome = pearls("run", shipped("instances") / "5_2-stiff-in-a-tube.yaml", *QUICK)
    folder = Path("runs/5_2-bond-ratio-0.97-least-angle-120.0-tube-8.0")
    assert outcome.status == 0 and not any(word in outcome.out for word in ("N_P", "N_L", "Klotz", "record"))
    assert pearls("run", folder / "result.json", "--workers", 2, "--out", "again").status == 0
    assert Path("again/necklace.tsv").read_text() == (folder / "necklace.tsv").read_text()
    [polished] = pearls("polish", folder / "result.json", "--out", "polished", "--json").json
    assert polished["proved"] and polished["tube"] == 8
    measure("polished/necklace.tsv", 0.97, 120, tube=8)


def test_long_bonds_tie_a_trefoil_with_fewer_spheres_and_are_no_record(pearls):
    [found] = pearls("run", "3_1", "--bond-ratio", 1.25, *QUICK, "--json").json
    assert found["proved"] and found["lower_bound"] <= found["spheres"] == 11
    assert not found["beats_record"] and found["beats_lattice"] is None
    assert pearls("verify", "runs/3_1-bond-ratio-1.25/necklace.tsv", "--json").json[0]["bond_ratio"] == 1.25


@pytest.mark.parametrize(("name", "most"), [("cavity", 7.7), ("tube", 5.9), ("height", 3.6)])
def test_the_smallest_container_is_proved_at_its_size_and_no_smaller(pearls, name, most):
    [found] = pearls("run", "3_1", "--spheres", 16, "--minimise", name, *QUICK, "--out", "out", "--json").json
    assert found["proved"] and found["spheres"] == 16 and found[name] < most
    measure("out/necklace.tsv", **{name: found[name]})
    assert getattr(verify(Path("out/result.json")), name) == found[name]
    assert pearls("verify", "out/necklace.tsv", f"--{name}", found[name] - 1e-7).status == 1


def test_a_condition_that_nothing_meets_is_named_with_its_miss(pearls):
    outcome = pearls("run", "3_1", "--cavity", 4, "--least-angle", 90, *QUICK, "--out", "out")
    saved = json.loads(Path("out/result.json").read_text())
    assert outcome.status == 1 and "not found" in outcome.out and "cavity 4.0 is missed by" in outcome.out
    assert not saved["proved"] and list(saved["missed"]) == ["cavity"] and saved["missed"]["cavity"] > 3
    assert verify(Path("out/miss.tsv"), "3_1").proved and not verify(Path("out/result.json")).valid


def test_a_count_that_meets_the_angle_with_no_room_to_spare_is_not_the_answer():
    assert solve(Instance("0_1", least_angle=120, effort=0.02, workers=1)).necklace.spheres == 7


def no_hairpins(a, b, c, d):
    return sum((a[k] - d[k]) ** 2 for k in range(3)) - 4.2**2


def test_a_users_condition_is_met_and_saved_by_name_alone(pearls):
    from solvers.outputs.folder import save
    from solvers.outputs.report import run_report

    condition = Condition(no_hairpins)
    result = solve(Instance("4_1", tube=9, conditions=[condition], effort=0.015, workers=1))
    points = result.necklace.points
    assert result.verdict.proved and result.verdict.conditions == (condition.label,)
    assert np.linalg.norm(points - np.roll(points, 3, axis=0), axis=1).min() == pytest.approx(4.2, abs=1e-6)
    save(run_report(result), Path("out"))
    assert f"except for the condition {condition.label}" in pearls("verify", "out/result.json").out
    assert "no_hairpins" in pearls("run", "out/result.json").err
    assert read_instance("out/result.json", conditions=[condition]).restraints == result.instance.restraints


def test_polish_minimises_a_users_objective_and_keeps_the_knot():
    def spread(centres):
        return ((centres - centres.mean(axis=0)) ** 2).sum()

    start = Store.shipped().best("4_1").necklace
    found = polish(start, objective=spread, least_angle=100)
    assert found.verdict.proved and verify(found.necklace, "4_1", least_angle=100).ties
    assert (
        found.objective == pytest.approx(spread(found.necklace.points))
        and found.objective < spread(start.points) - 1
    )
    with pytest.raises(InputError, match="cannot be combined with minimise"):
        polish(start, objective=spread, minimise="tube")


@pytest.mark.parametrize("method", ["homotopy", "multistart"])
def test_the_other_methods_keep_to_the_conditions(method):
    sizes = {"bond_ratio": 0.9, "least_angle": 100, "tube": 7}
    result = solve(Instance("3_1", 19, method=method, effort=0.03, workers=1, **sizes))
    assert result.necklace.spheres == 19 and verify(result.necklace, "3_1", **sizes).proved


def test_a_name_stands_for_its_record_and_every_count_reached_is_saved(pearls):
    assert pearls("verify", "3_1", "--json").json[0]["spheres"] == 15
    assert pearls("polish", "3_1", "--minimise", "tube", "--json").json[0]["tube"] < 6.1
    [found] = pearls("run", "6_1", *QUICK, "--json").json
    *more, _ = (each["spheres"] for each in found["reached"])
    assert more and all(verify(Path(f"runs/6_1/reached-{count}.tsv"), "6_1").proved for count in more)
    evidence = found["evidence"]
    assert evidence["at_best"] <= evidence["tried_at_best"] <= evidence["starts"]


def test_a_name_and_no_hooks_are_natural_arguments():
    assert solve("3_1", on_progress=None, should_stop=lambda: True).verdict.proved
    with pytest.raises(InputError, match="on_progress must be a function"):
        solve("3_1", on_progress=True)
    with pytest.raises(InputError, match="knot must be text"):
        solve(31)


def test_a_stiff_chain_gets_far_more_spheres_than_its_seed():
    result = solve(Instance("4_1", least_angle=150, effort=0.02, workers=1))
    assert result.verdict.proved and result.necklace.spheres <= 37
