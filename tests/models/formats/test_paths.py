import pytest

from models.errors import InputError
from models.formats import format_necklace, read_path, read_polygon, write_path
from models.necklace import Necklace


@pytest.fixture
def path(knot, tmp_path):
    write_path([Necklace(knot), knot[1:] / 3], tmp_path / "path.json")
    return tmp_path / "path.json"


def test_frames_of_different_counts_read_back(path, knot):
    assert [frame.tolist() for frame in read_path(path)] == [knot.tolist(), (knot[1:] / 3).tolist()]


@pytest.mark.parametrize("radii", [None, [1.0] * 21, range(1, 22)])
def test_frames_keep_their_own_rings_and_radii(radii, knot, tmp_path):
    frames = (Necklace(knot, (10, 11), radii), Necklace(knot / 3, (3, 4, 14), radii))
    write_path(frames, path := tmp_path / "path.json")
    assert read_path(path) == frames and '"version": 2' in path.read_text()
    last = read_polygon(path, frame=2)
    assert Necklace(last.points, last.rings, last.radii) == frames[1]


def test_a_polygon_is_no_path_and_a_path_is_no_polygon(path, knot, saved):
    assert read_path(saved(format_necklace(knot, ".json"))) is None
    assert read_path(saved(b"\x93NUMPY\x01\x00")) is None
    assert read_path("-") is None
    with pytest.raises(InputError, match="many frames"):
        read_polygon(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"version": 1', '"version": 4', "version"),
        ("3.618507289129", "NaN", "frame 1"),
        ("]}", "", "cut off"),
    ],
)
def test_a_damaged_path_is_refused(old, new, cause, path, saved):
    with pytest.raises(InputError, match=cause):
        read_path(saved(path.read_text().replace(old, new)))
