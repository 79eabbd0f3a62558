"""The proofs in results/exclusion, on which the lower bounds rest."""

import csv
import random
from dataclasses import replace

import pytest

from models.knots import parse_knot
from models.knots.knot import FEWEST_KNOTTED, FEWEST_KNOTTED_FROM, FEWEST_THREADED, FEWEST_TWICE_THREADED
from models.proof import exclusion_referee as referee
from models.proof.exclusion.cases import knot_cases
from models.storage import shipped
from solvers.exclusion.known import DIGESTS, known_distance
from solvers.exclusion.pieces import Claim, Ledger, run_piece

RECORDED = shipped("results") / "exclusion"
CLAIMS = [Claim(spheres) for spheres in range(3, FEWEST_KNOTTED)]
CLAIMS += [Claim(spheres, strands=1) for spheres in range(3, FEWEST_THREADED)]
CLAIMS += [Claim(spheres, strands=2) for spheres in range(FEWEST_THREADED, FEWEST_TWICE_THREADED)]
CLAIMS += [Claim(FEWEST_TWICE_THREADED, strands=1, coil=4)]
# Each count that has cases is excluded at the least distance that is listed with a greater bound.
CLAIMS += [
    Claim(spheres, min(float(least) for least, bound in FEWEST_KNOTTED_FROM.items() if spheres < bound))
    for spheres in range(3, max(FEWEST_KNOTTED_FROM.values()))
    if knot_cases(spheres)
]


@pytest.mark.parametrize("claim", CLAIMS, ids=lambda claim: claim.name)
def test_each_smaller_count_has_a_whole_ledger_whose_pieces_both_checkers_close(claim, tmp_path, capsys):
    ledger = Ledger(RECORDED / claim.name, claim).read()
    assert not ledger.missing and not claim.is_refuted and ledger.digest == DIGESTS[claim.name]
    outcomes = [each for _, each in sorted(ledger.outcomes.items())]
    small = [each for each in outcomes if 2 <= each.boxes <= (5 if claim.distance == 2 else 2)]
    sample = random.Random(0).sample(small, min(2 if claim.distance == 2 else 1, len(small)))
    if claim == Claim(FEWEST_KNOTTED - 1):
        sample.append(min((each for each in outcomes if "+" in each.tree), key=lambda each: each.boxes))
    for each in sample:
        again = run_piece(replace(each.piece, tree=each.tree, keeps_multipliers=True))
        each.piece.multipliers_in(tmp_path).write_bytes(again.multipliers)
    assert referee.main([str(ledger.path), str(tmp_path)]) == 0
    assert f"{len(sample)} of {len(outcomes)} pieces" in capsys.readouterr().out


def test_no_other_ledger_is_believed():
    assert {claim.name for claim in CLAIMS} == DIGESTS.keys() == {path.name for path in RECORDED.iterdir()}


def table(name):
    return list(csv.DictReader((shipped("results") / name).read_text().splitlines()))


def test_no_bound_exceeds_a_record_and_no_ring_of_a_record_is_below_its_own():
    for row in table("records.csv"):
        assert parse_knot(row["knot"]).sphere_lower_bound <= int(row["spheres"])
    for row in table("links.csv"):
        bounds, rings = parse_knot(row["knot"]).ring_bounds, map(int, row["rings"].split("+"))
        assert all(bound <= ring for bound, ring in zip(sorted(bounds), sorted(rings), strict=True)), row


def test_the_known_trefoils_are_those_of_the_staircase():
    for row in table("studies/staircase/data.csv")[1:]:
        assert 0 <= float(row["least_distance"]) - known_distance(int(row["spheres"]), 0) < 0.002
