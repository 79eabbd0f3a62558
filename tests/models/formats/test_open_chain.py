"""The points that close a chain are for naming its knot. Everything else keeps it open, or refuses."""

from pathlib import Path

import numpy as np
import pytest

from models import InputError, convert, identify, read_necklace, read_polygon, verify, write_necklace
from models.formats import SUFFIXES, write_path

TURNS = np.linspace(0.35, 2 * np.pi - 0.35, 40)
BODY = np.column_stack(
    [*(2 + np.cos(3 * TURNS)) * [np.cos(2 * TURNS), np.sin(2 * TURNS)], -np.sin(3 * TURNS)]
)
TAIL = np.outer(np.arange(1, 9), (0.7, 0, 0))
KNOTTED = np.vstack([(BODY[0] + TAIL)[::-1], BODY, BODY[-1] + TAIL * 0.5 - TAIL[:, [1, 0, 2]] * 0.8])
HELIX = np.array([(3 * np.cos(k / 3), 3 * np.sin(k / 3), k / 5) for k in range(30)])  # unknotted either way


def chain_file(points, name="chain.txt", **options):
    np.savetxt(name, points, **options)
    return name


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("suffix", [suffix for suffix in (*SUFFIXES, ".gsd") if suffix != ".angles"])
def test_every_format_keeps_the_beads_and_the_open_ends(suffix):
    if suffix == ".gsd":
        pytest.importorskip("gsd")
    converted = convert(chain_file(KNOTTED), f"a{suffix}", read_as="chain", rescale=False)
    write_necklace(read_polygon("chain.txt", read_as="chain"), f"b{suffix}")
    assert np.array_equal(converted.points, KNOTTED)
    for back in read_polygon(f"a{suffix}"), read_polygon(f"b{suffix}"):
        assert back.is_open and len(back.bonds) == len(KNOTTED) - 1
        assert np.allclose(back.beads - back.beads[0], KNOTTED - KNOTTED[0], atol=1e-5)
    assert identify(back.polygons).name == identify(converted.polygons).name != "0_1"


def test_a_chain_is_scaled_by_its_own_bonds_and_keeps_its_radii():
    convert(chain_file(HELIX), "a.data", read_as="chain")
    assert np.allclose(read_polygon("a.data").bond_lengths, 1)
    assert {"30 atoms", "29 bonds", "28 angles"} <= set(Path("a.data").read_text().splitlines())
    radii = np.linspace(0.3, 0.5, 30)
    convert(chain_file(np.column_stack([HELIX, radii]), header="x y z r"), "a.json", read_as="chain")
    assert np.array_equal(read_polygon("a.json").radii, radii)


def test_what_needs_a_ring_refuses_a_chain():
    file = chain_file(KNOTTED)
    for call in (
        lambda: read_necklace(file, read_as="chain"),
        lambda: verify(Path(file), read_as="chain"),
        lambda: convert(file, "a.angles", read_as="chain"),
        lambda: write_path([read_polygon(file, read_as="chain")], "path.json"),
    ):
        with pytest.raises(InputError, match="an open chain"):
            call()


@pytest.mark.parametrize(
    "words", ["verify", "polish", "view", "energy", "records add --store store", "convert {} a.angles"]
)
def test_commands_that_need_a_ring_say_why(pearls, words):
    words = words if "{}" in words else f"{words} {{}}"
    for points, options, cause in (KNOTTED, ["--as", "chain"], "open chain"), (HELIX, [], "(--as chain)"):
        outcome = pearls(*words.format(chain_file(points)).split(), *options)
        assert outcome.status == 2 and cause in outcome.err


def test_a_knot_that_is_the_same_either_way_does_not_make_a_chain_a_ring():
    reading = read_polygon(chain_file(HELIX))
    assert identify(reading.polygons).name == "0_1"
    for call in lambda: convert("chain.txt", "a.data"), lambda: write_necklace(reading, "a.data"):
        with pytest.raises(InputError, match=r"one ring \(--as ring\); or an open chain \(--as chain\)"):
            call()
    assert len(convert("chain.txt", "a.data", read_as="ring").bonds) == 30


def test_a_bond_is_never_added_between_ends_that_happen_to_be_near():
    turns = np.arange(12) * np.pi / 6
    convert(chain_file(np.column_stack([np.cos(turns), np.sin(turns), 0 * turns])), "a.data", read_as="chain")
    with pytest.raises(InputError, match="leaves the chain open, but its ends are near"):
        convert("a.data", "a.gsd")
