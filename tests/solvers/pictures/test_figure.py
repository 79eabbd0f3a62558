from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from scipy import ndimage

from models.drawing.colours import index_colours
from models.drawing.view import crossings, in_best_view
from models.errors import InputError
from models.necklace import Necklace
from models.verification import verify
from solvers.pictures.figure import Panel, draw_figure, write_figure


def panel(necklace):
    return Panel(necklace, verify(necklace))


def pixels(figure, dpi):
    figure.set_dpi(dpi)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[:, :, :3] / 255


def hue(colour):
    """Return what stays of a colour when it is mixed with white or black."""
    return (colour - colour.mean()) / np.linalg.norm(colour - colour.mean())


def words(path):
    texts = ElementTree.parse(path).findall(".//{*}text")
    return ["".join(part.strip() for part in text.itertext()) for text in texts]


@pytest.mark.parametrize("name", ["5_2", "7_4", "8_1", "10_124"])
def test_the_pixel_at_each_crossing_has_the_upper_strands_colour(published, name):
    necklace = published(name)
    figure = draw_figure([panel(necklace)], ["ball-and-stick"])
    image, axes = pixels(figure, 200), figure.axes[0]
    view = in_best_view(necklace)
    seen = view.points
    balls = [layers.get_offsets() for layers in axes.collections if len(layers.get_offsets()) > 1]
    shift = np.vstack(balls).min(axis=0) - seen[:, :2].min(axis=0)
    colours, met = index_colours(view.rings), crossings(view)
    bond_colours, steps = (colours + np.roll(colours, -1, axis=0)) / 2, np.roll(seen, -1, axis=0) - seen
    assert len(met.edges) >= int(name.split("_")[0])
    for edges, along in zip(met.edges, met.along, strict=True):
        places = seen[edges] + along[:, None] * steps[edges]
        x, y = axes.transData.transform(places[0, :2] + shift)
        found = hue(image[len(image) - 1 - int(y), int(x)])
        assert np.argmax([found @ hue(bond_colours[edge]) for edge in edges]) == places[:, 2].argmax()


def test_spheres_are_round_and_one_size_across_panels():
    triangles = [panel(Necklace(np.eye(3) * side)) for side in (2.5, 6)]
    figure = draw_figure(triangles, ["space-filling"])
    blobs = ndimage.find_objects(ndimage.label(pixels(figure, 100).min(axis=2) < 0.9)[0])
    sizes = np.array([[part.stop - part.start for part in blob] for blob in blobs])
    spheres = sizes[sizes.min(axis=1) > 25]
    assert spheres.shape == (6, 2)
    assert np.abs(spheres - 2 * figure.axes[0].transData.get_matrix()[0, 0]).max() <= 2


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("PDF", b"%PDF")])
def test_each_format_repeats_exactly_and_vectors_hold_no_bitmap(published, tmp_path, suffix, start):
    first, second = tmp_path / f"a.{suffix}", tmp_path / f"b.{suffix}"
    for path in (first, second):
        write_figure(published("5_1"), path)
    content = first.read_bytes()
    assert content.startswith(start) and content == second.read_bytes()
    if suffix != "png":
        assert len(content) < 300_000
        assert not any(mark in content for mark in (b"<image", b"/Subtype /Image", b"/Type3"))


def test_titles_stay_text(published, tmp_path):
    title, necklace = r"$\bad{$ <b>&amp; 結", published("8_1")
    write_figure(necklace, tmp_path / "a.svg", titles=title, style="space-filling")
    shown = words(tmp_path / "a.svg")
    assert title in shown
    assert "8₁, 32 spheres, clearance 0.014334" in shown


def test_balls_are_drawn_to_scale():
    figure = draw_figure([panel(Necklace(np.eye(3) * 9, radii=[0.5, 1, 2]))], ["space-filling"])
    blobs = ndimage.find_objects(ndimage.label(pixels(figure, 150).min(axis=2) < 0.9)[0])
    widths = sorted(min(part.stop - part.start for part in blob) for blob in blobs)[-3:]
    assert widths == pytest.approx(figure.axes[0].transData.get_matrix()[0, 0] * np.array([1, 2, 4]), abs=2)


def test_captions_give_ring_sizes_and_say_that_radii_are_free(chain_of_rings, inverted):
    balls = inverted(chain_of_rings(2))
    *_, counts, measures = (
        t.get_text() for t in draw_figure([panel(balls)], ["space-filling"]).axes[0].texts
    )
    assert counts == "20 balls of free radii in rings of 10 + 10"
    assert 0 <= balls.inversive_distance - float(measures.split(", t = ")[1]) < 1e-6


def test_an_overlap_is_called_invalid(tmp_path):
    write_figure([[0, 0, 0], [2, 0, 0], [1.5, 0, 0], [0, 2, 0]], tmp_path / "a.svg")
    assert words(tmp_path / "a.svg") == ["4 spheres, clearance −0.500000, invalid"]


def test_the_users_settings_are_neither_used_nor_changed(published, tmp_path):
    with matplotlib.rc_context({"text.usetex": True, "savefig.facecolor": "#123456"}):
        before = dict(dict.items(matplotlib.rcParams))
        write_figure(published("5_1"), tmp_path / "a.svg", style="space-filling")
        assert dict(dict.items(matplotlib.rcParams)) == before
    assert "#123456" not in (tmp_path / "a.svg").read_text()


def test_other_suffixes_and_empty_figures_are_refused(published, tmp_path):
    with pytest.raises(InputError, match=r"\.png"):
        write_figure(published("5_1"), tmp_path / "a.gif")
    with pytest.raises(InputError, match="not 0"):
        write_figure([], tmp_path / "a.png")
    with pytest.raises(InputError, match="one title for each necklace: found 1 for 2"):
        write_figure([published("5_1")] * 2, tmp_path / "a.png", titles="both")
    with pytest.raises(InputError, match="unknown style"):
        write_figure(published("5_1"), tmp_path / "a.png", style="wire")
    assert not list(tmp_path.iterdir())


def test_necklaces_go_side_by_side_and_arrays_are_the_rings_of_one_link(chain_of_rings, tmp_path):
    rings = chain_of_rings(2).polygons
    write_figure(rings, tmp_path / "link.svg", style="space-filling")
    write_figure([Necklace(ring) for ring in rings], tmp_path / "two.svg", style="space-filling")
    assert "L2a1" in words(tmp_path / "link.svg") and words(tmp_path / "two.svg").count("0₁") == 2
