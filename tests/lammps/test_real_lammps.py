"""Our necklaces run as bead-spring rings in LAMMPS itself, and come back as the same knots."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest

from models import Necklace, identify, read_polygon, write_necklace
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
# Kremer and Grest's model with a bending term, for beads of diameter `size`.
STIFF = """units lj
atom_style angle
read_data ring.data
bond_style fene
bond_coeff 1 $(30/{size}^2) $(1.5*{size}) 1.0 {size}
special_bonds fene
angle_style cosine
angle_coeff 1 {stiffness}
pair_style lj/cut $(1.122462*{size})
pair_coeff 1 1 1.0 {size}
pair_modify shift yes
neighbor $(0.3*{size}) bin
comm_modify cutoff $(3*{size})
neigh_modify delay 0
fix motion all nve
fix heat all langevin 1.0 1.0 $(2*{size}) 12345
timestep $(0.005*{size})
thermo_style custom step eangle lx ly lz
run 0
print "$(eangle) $(lx) $(ly) $(lz)" file start.txt
run 10000
write_data end.data
"""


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


@pytest.mark.parametrize(
    ("knot", "size", "stiffness", "box"),
    [("8_19", 1, 2, "12,14,16"), ("m5_2", 2.5, 5, "30,30,30"), ("L4a1", 0.34, 2, "5,5,5")],
)
def test_a_stiff_ring_in_the_users_own_units_keeps_its_knot(pearls, knot, size, stiffness, box):
    assert pearls("convert", knot, "ring.data", "--bond-length", 0.97 * size, "--box", box).status == 0
    lammps(STIFF.format(size=size, stiffness=stiffness))
    start, end = read_polygon("ring.data"), read_polygon("end.data")
    assert np.allclose(start.bond_lengths, 0.97 * size)
    assert np.loadtxt("start.txt") == pytest.approx([stiffness * bending(start), *map(float, box.split(","))])
    assert np.abs(end.points - start.points).mean() > size / 4  # it has moved
    assert identify(end.polygons).name == knot


def test_an_open_chain_stays_open(pearls):
    np.savetxt("chain.txt", [(np.cos(k), np.sin(k), k / 3) for k in range(30)])
    assert pearls("convert", "chain.txt", "ring.data", "--as", "chain").status == 0
    lammps(STIFF.format(size=1, stiffness=5))
    assert np.loadtxt("start.txt")[0] == pytest.approx(5 * bending(read_polygon("ring.data")))
    assert {"30 atoms", "29 bonds", "28 angles"} <= set(Path("end.data").read_text().splitlines())


def test_the_other_atom_styles_read_their_files(pearls):
    assert pearls("convert", "3_1", "ring.data", "--no-angles").status == 0
    lammps("atom_style bond\nread_data ring.data\n")
    points = read_polygon("ring.data").points
    write_necklace(Necklace(points, radii=np.full(len(points), 0.5)), "ring.data")
    lammps("atom_style hybrid angle sphere\nread_data ring.data\nwrite_data end.data\n")
    assert np.allclose(read_polygon("end.data").bond_lengths, 1)


def bending(reading):
    """The mean of 1 + cos(angle) over the beads, as LAMMPS reports it in reduced units."""
    rings = [reading.beads] if reading.is_open else [np.vstack([r, r[:2]]) for r in reading.polygons]
    steps = [np.diff(ring, axis=0) / reading.bond_lengths[0] for ring in rings]
    return sum((1 - (each[1:] * each[:-1]).sum(axis=1)).sum() for each in steps) / len(reading.beads)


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
