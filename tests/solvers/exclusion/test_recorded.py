"""The proofs in results/exclusion, on which the lower bounds rest."""

import random
from dataclasses import replace

import pytest

from models.knots.knot import FEWEST_KNOTTED, FEWEST_THREADED
from models.proof import exclusion_referee as referee
from models.storage import shipped
from solvers.exclusion.pieces import Claim, Ledger, run_piece

RECORDED = shipped("results") / "exclusion"
CLAIMS = {str(spheres): Claim(spheres) for spheres in range(3, FEWEST_KNOTTED)}
CLAIMS |= {f"ring-{spheres}": Claim(spheres, strands=1) for spheres in range(3, FEWEST_THREADED)}


@pytest.mark.parametrize("name", CLAIMS)
def test_each_smaller_count_has_a_whole_ledger_whose_pieces_both_checkers_close(name, tmp_path, capsys):
    ledger = Ledger(RECORDED / name, CLAIMS[name]).read()
    assert not ledger.missing and not ledger.unchecked
    outcomes = [each for _, each in sorted(ledger.outcomes.items())]
    small = [each for each in outcomes if 2 <= each.boxes <= 5]
    sample = random.Random(0).sample(small, min(2, len(small)))
    if name == str(FEWEST_KNOTTED - 1):
        sample.append(min((each for each in outcomes if "+" in each.tree), key=lambda each: each.boxes))
    for each in sample:
        again = run_piece(replace(each.piece, tree=each.tree, keeps_multipliers=True))
        (tmp_path / f"piece-{each.piece.number}.jsonl.gz").write_bytes(again.multipliers)
    assert referee.main([str(ledger.path), str(tmp_path)]) == 0
    assert f"{len(sample)} of {len(outcomes)} pieces" in capsys.readouterr().out
