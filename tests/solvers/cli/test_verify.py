from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from models.formats import format_necklace
from models.knots import parse_knot
from models.necklace import Necklace
from models.storage import shipped
from models.verification import verify
from solvers.cli.verify import report

PUBLISHED = shipped("instances") / "published"
TO_FCC = np.array([[1, 1, 0], [0, 1, 1], [1, 0, 1]])


def save_fcc(name):
    """Save a knot as FCC integers, in its own hand: the map has a positive determinant."""
    np.savetxt("knot.txt", parse_knot(name).cubic_polygon() @ TO_FCC, fmt="%d")
    return "knot.txt"


def test_the_report_gives_the_measures_and_a_bound_rounded_down(pearls):
    outcome = pearls("verify", PUBLISHED / "5_1.csv")
    assert outcome.status == 0 and outcome.out.splitlines()[0].endswith("5_1.csv: proved")
    for text in ("21", "0.000741768", "contacts", "1.4154", "at least 0.000741767776"):
        assert text in outcome.out


def test_valid_is_a_yes_that_does_not_claim_a_proof(pearls):
    outcome = pearls("verify", PUBLISHED / "6_1_part_lattice.csv")
    assert outcome.status == 0 and "valid, not proved" in outcome.out and "at least" not in outcome.out


def test_an_angle_table_is_proved_from_its_fractions(pearls):
    outcome = pearls("verify", PUBLISHED / "5_1_angles.csv")
    assert outcome.status == 0 and "rational angles" in outcome.out and "0.000741789" in outcome.out


def test_fcc_integers_are_rescaled_and_proved(pearls):
    outcome = pearls("verify", save_fcc("3_1"), "--knot", "3_1")
    assert outcome.status == 0 and "rescaled" in outcome.out and "integers on the FCC" in outcome.out
    assert "mirror" not in outcome.out.split("asked for")[1]


def test_the_mirror_image_passes_with_a_note(pearls):
    outcome = pearls("verify", save_fcc("m3_1"), "--knot", "3_1")
    assert outcome.status == 0 and "as its mirror image" in outcome.out


@pytest.mark.parametrize(("actual", "asked"), [("10_132", "5_1"), ("10_129", "8_8"), ("3_1#m3_1", "8_20")])
def test_a_knot_with_the_same_polynomial_does_not_pass(pearls, actual, asked):
    outcome = pearls("verify", save_fcc(actual), "--knot", asked, "--json")
    assert outcome.status == 1
    assert (outcome.json[0]["knot"], outcome.json[0]["matches"]) == (actual, False)
    assert f"not shown to be {asked}" in pearls("verify", "knot.txt", "--knot", asked).out


def test_one_bad_file_does_not_stop_the_rest(pearls):
    Path("unequal.txt").write_text("0 0 0\n2 0 0\n2 5 0\n0 2 1\n")
    files = ["missing.txt", "unequal.txt", str(PUBLISHED / "5_2.csv")]
    outcome = pearls("verify", *files, "--json")
    assert outcome.status == 2 and "missing.txt" in outcome.err
    assert [line["file"] for line in outcome.json] == files
    assert set(outcome.json[0]) == {"file", "error"}
    assert [(line["valid"], line["proved"]) for line in outcome.json[1:]] == [(False, False), (True, True)]
    assert pearls("verify", *files[1:]).status == 1


def test_a_bad_knot_name_is_one_message(pearls):
    outcome = pearls("verify", PUBLISHED / "5_1.csv", "--knot", "5_9")
    assert (outcome.status, outcome.out, len(outcome.err.splitlines())) == (2, "", 1)


def test_a_proof_without_a_name_says_so():
    text = report(replace(verify(PUBLISHED / "5_1.csv"), knot=None), "result")
    assert text.startswith("result: proved, but the knot is unidentified")


@pytest.mark.parametrize(("held", "asked"), [("10_161", "10_162"), ("10_86", "10_83")])
def test_a_mismatch_that_other_tables_explain_gets_a_hint(pearls, held, asked):
    assert pearls("records", "show", held, "--out", "ring.tsv").status == 0
    outcome, as_json = (pearls("verify", "ring.tsv", "--knot", asked, *more) for more in ([], ["--json"]))
    assert outcome.status == as_json.status == 1
    hint = f"{asked} in other tables can be our {held}"
    assert hint in outcome.out and hint in as_json.err
    assert "other tables" not in pearls("verify", "ring.tsv", "--knot", "10_1").out


def hopf_link(radius=None):
    square = np.array(
        [(0, 0, 0), (1, 0, 0), (2, 0, 0), (2, 1, 0), (2, 2, 0), (1, 2, 0), (0, 2, 0), (0, 1, 0)]
    )
    sites = np.vstack([square, np.add(square[:, [0, 2, 1]], (1, 1, -1))])
    link = Necklace(2 * (radius or 1) * sites, [8, 8], radius and [radius] * 16)
    Path("link.tsv").write_text(format_necklace(link, ".tsv"))
    return "link.tsv"


def test_a_link_is_reported_with_its_rings(pearls):
    outcome = pearls("verify", hopf_link(), "--knot", "Hopf")
    assert outcome.status == 0 and outcome.out.startswith("link.tsv: proved\n")
    assert "link          L2a1" in outcome.out and "rings         8, 8" in outcome.out
    assert "energy" not in outcome.out and pearls("verify", "link.tsv", "--knot", "0_1").status == 1


def test_balls_are_never_reported_as_a_pearl_necklace(pearls):
    outcome = pearls("verify", hopf_link(radius=1))
    assert outcome.status == 0 and "not a pearl necklace" in outcome.out.splitlines()[0]
    assert "inversive distance t is at least 1.000000000000" in outcome.out
    [fields] = pearls("verify", "link.tsv", "--json").json
    assert (fields["free_radii"], fields["rings"], fields["inversive_distance_bound"]) == (True, [8, 8], 1)
    refused = pearls("verify", "link.tsv", "--height", 9)
    assert (refused.status, refused.out) == (2, "") and "only equal spheres" in refused.err


@pytest.mark.parametrize("command", [("replay", "moves.json", "--knot"), ("energy",)])
def test_a_command_for_knots_refuses_a_link(pearls, command):
    outcome = pearls(*command, "Hopf")
    assert outcome.status == 2 and "only knots" in outcome.err


def test_energy_names_the_file_that_holds_a_link(pearls):
    outcome = pearls("energy", hopf_link())
    assert outcome.status == 2 and "link.tsv: only knots" in outcome.err
