"""Our necklaces run as bead-spring rings in LAMMPS itself, and come back as the same knots."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from models import identify, read_polygon
from models.formats import read_frames
from models.geometry import edge_lengths

MANUAL = Path(__file__).parents[2] / "docs" / "guides" / "simulations.md"
FRAMES = 101
DUMPS = {
    "atom.dump": "atom 200 atom.dump",
    "wrapped.dump": "custom 200 wrapped.dump id type x y z",
    "flags.dump": "custom 200 flags.dump z y x mol id ix iy iz",
    "scaled.dump": "custom 200 scaled.dump id xs ys zs ix iy iz",
    "unwrapped.dump": "custom 200 unwrapped.dump id xu yu zu",
    "both.dump": "custom 200 both.dump id xsu ysu zsu",
}
SMALL = "change_box all x final 0 5.5 y final 0 6 z final -1 5.5"
BOXES = {
    "upright": f"{SMALL}\n",
    "triclinic": f"change_box all triclinic\n{SMALL} xy final 1.5 xz final -2 yz final 1\n",
}


def script():
    """The manual's own input script."""
    return re.search(r"```lammps\n(.*?)```", MANUAL.read_text(), re.DOTALL)[1]


def lammps(text):
    Path("ring.in").write_text(text)
    done = subprocess.run(["lmp", "-in", "ring.in"], capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_manual_runs_as_it_is_printed(pearls):
    assert pearls("records", "show", "8_19", "--out", "ring.data").status == 0
    lammps(script())
    outcome = pearls("identify", "ring.dump")
    assert outcome.status == 0
    assert outcome.out.split()[-3:] == ["8_19", str(FRAMES), "(100.0%)"]


@pytest.mark.parametrize("box", BOXES)
@pytest.mark.parametrize("knot", ["8_19", "10_124"])
def test_every_frame_of_a_wrapped_ring_is_its_knot(pearls, knot, box):
    assert pearls("records", "show", knot, "--out", "necklace.tsv").status == 0
    assert pearls("convert", "necklace.tsv", "ring.data").status == 0
    dumps = "".join(f"dump d{k} all {dump}\n" for k, dump in enumerate(DUMPS.values()))
    lammps(re.sub(r"(?m)^dump .*\n", BOXES[box] + dumps, script()) + "write_data end.data\n")

    raw = np.array(re.findall(r"(?m)^(\d+) 1 (\S+) (\S+) (\S+)$", Path("wrapped.dump").read_text()), float)
    as_dumped = [frame[np.argsort(frame[:, 0]), 1:] for frame in np.split(raw, FRAMES)]
    assert sum(edge_lengths(points).max() > 3 for points in as_dumped) > FRAMES / 2

    truth = [frame.read().points for frame in read_frames("unwrapped.dump")]
    for name in DUMPS:
        outcome = pearls("identify", name, "--json", "--workers", 1)
        assert outcome.status == 0
        assert [(row["frame"], row["knot"]) for row in outcome.json] == [(k + 1, knot) for k in range(FRAMES)]
        assert all(
            notice.startswith("unwrapped the ring") for row in outcome.json for notice in row["notices"]
        )
        for frame, points in zip(read_frames(name), truth, strict=True):
            ours = frame.read().points
            assert np.allclose(ours - ours[0], points - points[0], atol=1e-3)
    assert identify(read_polygon("end.data").points).name == knot
