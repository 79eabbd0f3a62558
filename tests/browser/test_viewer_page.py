import shutil

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import expect

from models.formats import read_necklace, write_path
from models.necklace import Necklace
from models.storage import shipped
from models.verification import verify
from solvers.pictures import write_viewer

FIVE = shipped("instances") / "published" / "5_1.csv"
SQUARE = np.array([[0, 0, 0], [2, 0, 0], [2, 2, 0], [0, 2, 0.0]])
MARKUP = "<img src=x onerror=alert(1)>&amp;<!--<script>"
SCENE = "document.getElementById('necklace')"


@pytest.fixture
def view(pearls, visit, tmp_path):
    def open_viewer(*words, phone=False):
        assert pearls("view", *words, "--out", "page.html").status == 0
        page = visit(tmp_path / "page.html", phone=phone)
        expect(page.locator("#still")).to_be_hidden()
        return page

    return open_viewer


def traces(page):
    return page.evaluate(f"{SCENE}.data.map((trace) => trace.name)")


def sphere_radii(page, label):
    """Return how far the mesh's corners lie from their sphere's centre."""
    corners = page.evaluate(
        f"(label) => {{ const t = {SCENE}.data[0];"
        "return t.text.flatMap((text, n) => text === label ? [[t.x[n], t.y[n], t.z[n]]] : []); }",
        label,
    )
    return np.linalg.norm(corners - np.mean(corners, axis=0), axis=1)


def picture(page):
    page.locator("#necklace").screenshot(path="shot.png")
    return imread("shot.png")[:, :, :3]


def inked(image):
    return image.min(axis=2) < 0.9


def middle(page):
    box = page.locator("#necklace").bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_a_proved_necklace_is_described_and_its_styles_and_contacts_switch(view):
    shutil.copy(FIVE, f"{MARKUP}.csv")
    page = view(f"{MARKUP}.csv")
    assert page.title() == page.inner_text("h1") == f"{MARKUP}.csv"
    assert page.locator("img").count() == 0
    knot, spheres, clearance, verdict = page.locator("dd:visible").all_inner_texts()
    assert (knot.lstrip("m"), spheres, verdict) == ("5_1", "21", "proved")
    assert float(clearance) == pytest.approx(read_necklace(FIVE).necklace.clearance, abs=2e-9)
    assert sphere_radii(page, "sphere 21") == pytest.approx(1)
    page.click("#ball-and-stick")
    assert traces(page) == ["spheres", "bonds"]
    assert sphere_radii(page, "sphere 21").max() < 0.5
    page.click("#contacts")
    assert traces(page) == ["spheres", "bonds", "contacts"]


def test_turning_zooming_and_hovering(view):
    np.savetxt("square.txt", SQUARE)
    page = view("square.txt")
    start, (x, y) = picture(page), middle(page)
    assert np.ptp(start.max(axis=2)[inked(start)]) > 0.4  # lit, not flat
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 90, y + 30, steps=3)
    page.mouse.up()
    page.wait_for_function(f"Math.abs({SCENE}.layout.scene.camera.eye.x) > 1")
    page.click("#contacts")
    page.click("#contacts")
    assert (inked(picture(page)) != inked(start)).mean() > 0.02  # still turned after a redraw
    page.click("#reset")
    assert (inked(picture(page)) != inked(start)).mean() < 0.002
    page.click("#zoom-out")
    assert inked(picture(page)).sum() / inked(start).sum() == pytest.approx(1 / 1.25**2, rel=0.05)
    page.mouse.move(x, y)
    page.mouse.wheel(0, -200)
    page.wait_for_function(f"{SCENE}.layout.scene.aspectratio.x > 1.9")

    across, up, _ = page.evaluate("JSON.parse(document.getElementById('data').text).frames[0].points[2]")
    scale = page.evaluate(
        f"{SCENE}.clientHeight / 4 * {SCENE}.layout.scene.aspectratio.x / {SCENE}.layout.scene.xaxis.range[1]"
    )
    page.mouse.move(x + across * scale, y - up * scale, steps=2)
    expect(page.locator(".hovertext")).to_have_text("sphere 3, lattice site")


def test_overlaps_are_marked_and_a_phone_can_pinch(view):
    np.savetxt("bad.txt", [[-0.8, 0, 0], [0, 3.36**0.5, 0], [0.8, 0, 0], [0, -(3.36**0.5), 0]])
    page = view("bad.txt", "--title", "</title></script>" + "x" * 60, phone=True)
    assert page.inner_text("h1").startswith("</title></script>x")
    assert page.inner_text("#verdict") == "invalid"
    assert "1–3" in page.inner_text("#faults")
    assert page.evaluate("[document.body.scrollWidth, document.body.scrollHeight]") == [360, 640]
    before = picture(page)
    assert (before[:, :, 0] - before[:, :, 1] > 0.4).mean() > 0.1
    (x, y), touch = middle(page), page.context.new_cdp_session(page)
    for kind, gaps in [("touchStart", (-100, 100)), ("touchMove", (-50, 50)), ("touchEnd", ())]:
        fingers = [{"x": x + gap, "y": y, "id": n} for n, gap in enumerate(gaps)]
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert inked(picture(page)).sum() < 0.4 * inked(before).sum()


def test_a_path_slides_and_plays(view):
    write_path([np.vstack([SQUARE, [-1, 1, 1]]), 1.5 * SQUARE, SQUARE], "path.json")
    page = view("path.json")
    assert page.inner_text("#position") == "3 / 3"
    page.locator("#frame").fill("0")
    assert (page.inner_text("#spheres"), page.inner_text("#verdict-label")) == ("5", "Last frame")
    assert page.evaluate(f"new Set({SCENE}.data[0].text).size") == 5
    page.click("#play")
    expect(page.locator("#position")).to_have_text("3 / 3")
    assert (page.inner_text("#spheres"), page.inner_text("#play")) == ("4", "Play")


def test_a_link_of_balls_is_drawn_to_scale_with_bonds_round_each_ring(
    chain_of_rings, inverted, visit, tmp_path
):
    balls = inverted(chain_of_rings(2))
    write_viewer(balls, tmp_path / "page.html", frames=[chain_of_rings(3)])
    page = visit(tmp_path / "page.html")
    expect(page.locator("#still")).to_be_hidden()
    assert (page.inner_text("#kind"), page.inner_text("#rings")) == ("Link", "10 + 10")
    assert float(page.inner_text("#inversive")) == pytest.approx(balls.inversive_distance)
    first, last = (sphere_radii(page, label).mean() for label in ("ball 1, ring 1", "ball 20, ring 2"))
    assert first / last == pytest.approx(balls.radii[0] / balls.radii[-1], rel=1e-3)
    page.locator("#frame").fill("0")
    page.click("#ball-and-stick")
    assert page.inner_text("#rings") == "10 + 10 + 10" and page.locator("#inversive").is_hidden()
    ends = np.transpose(page.evaluate(f"['x', 'y', 'z'].map((axis) => {SCENE}.data[1][axis])"))
    assert np.linalg.norm(ends[::2] - ends[1::2], axis=1) == pytest.approx(2, abs=1e-3)


def test_without_webgl_a_still_picture_stays(visit, tmp_path):
    write_viewer(Necklace(SQUARE), tmp_path / "page.html")
    no_webgl = (
        "const get = HTMLCanvasElement.prototype.getContext;"
        "HTMLCanvasElement.prototype.getContext = function (kind) {"
        "  return kind.includes('webgl') ? null : get.call(this, kind); };"
    )
    page = visit(tmp_path / "page.html", script=no_webgl)
    assert page.locator("#still circle:visible").count() == 4
    assert page.locator("footer").is_hidden()


def test_the_watch_notices_a_page_that_errs_or_needs_a_missing_file(visit, troubles, tmp_path):
    (tmp_path / "page.html").write_text("<script src='absent.js'></script><script>throw Error('no')</script>")
    visit(tmp_path / "page.html")
    assert len(troubles) == 2
    troubles.clear()


def test_a_container_is_drawn_whole_and_long_bonds_show(visit, tmp_path):
    necklace = Necklace(1.3 * SQUARE, bond_ratio=1.3)
    write_viewer(necklace, tmp_path / "page.html", verify(necklace, cavity=9))
    page = visit(tmp_path / "page.html")
    expect(page.locator("#still")).to_be_hidden()
    assert page.inner_text("#conditions") == "bond ratio 1.3, cavity 9"
    assert page.evaluate(f"{SCENE}.data.map((trace) => trace.name)") == ["spheres", "bonds", "container"]
    assert page.evaluate(f"{SCENE}.layout.scene.xaxis.range[1]") >= 4.5 - 1e-3
