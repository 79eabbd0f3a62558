import json

import pytest
from playwright.sync_api import expect

from models.formats import read_necklace
from models.storage import shipped
from solvers.pictures.gallery import build_site
from solvers.records.store import Store

KNOTS = ["5_1", "8_1", "8_19", "10_124"]
MARKUP = "<img src=x onerror=alert(1)>#%"
INKED = (
    "(canvas) => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"
)


@pytest.fixture(scope="module")
def store(tmp_path_factory, chain_of_rings, inverted):
    store = Store(tmp_path_factory.mktemp("store"))
    for name in KNOTS:
        assert store.add(read_necklace(shipped("instances") / "published" / f"{name}.csv").necklace).kept
    assert store.add(chain_of_rings(2)).kept and store.balls.add(inverted(chain_of_rings(2))).kept
    return store


@pytest.fixture(scope="module")
def front(store, tmp_path_factory):
    return build_site(store, tmp_path_factory.mktemp("sites") / "a site #1")


@pytest.fixture(scope="module")
def long_front(store, tmp_path_factory):
    """A site of 120 rows, which repeat one record under other names and counts."""
    front = build_site(store, tmp_path_factory.mktemp("long"))
    index, record = (
        json.loads(script[script.index("{") : script.rindex("}") + 1])
        for script in ((front.parent / name).read_text() for name in ("index.js", "records/0.js"))
    )
    first, names = (
        dict(zip(index["fields"], index["rows"][0], strict=True)),
        [*map("12n_{}".format, range(1, 120)), MARKUP],
    )
    rows = [
        first | {"knot": name, "spheres": 200 - n, "paper": n % 2 or None} for n, name in enumerate(names)
    ]
    index["rows"] = [list(row.values()) for row in rows]
    (front.parent / "index.js").write_text(f"const INDEX = {json.dumps(index)};")
    for number, start in enumerate(range(0, len(names), index["shard"])):
        shard = dict.fromkeys(names[start : start + index["shard"]], record["5_1"])
        (front.parent / f"records/{number}.js").write_text(f"Records.receive({json.dumps(shard)});")
    return front


def listed(page):
    return page.locator("tbody tr").evaluate_all("(rows) => rows.map((row) => row.dataset.knot)")


def sort_by(page, heading):
    page.locator("thead").get_by_role("button", name=heading).click()


def downloaded(page, selector):
    with page.expect_download() as download:
        page.click(selector)
    return download.value.suggested_filename, download.value.path().read_text()


def test_the_gallery_sorts_searches_plots_and_leads_to_each_record(store, front, visit):
    page = visit(front, phone=True)
    expect(page.locator("#lattice-plot .point")).to_have_count(4)
    expect(page.locator("#ropelength-plot .point")).to_have_count(3)  # 8_1 and 10_124 share a dot
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    assert listed(page) == KNOTS
    sort_by(page, "Knot")
    assert listed(page) == KNOTS[::-1]
    sort_by(page, "Clearance")
    assert listed(page) == sorted(KNOTS, key=lambda name: store.best(name).clearance)
    searches = {"8_": {"8_1", "8_19"}, "8.1": {"8_1"}, "8_1*": {"8_1", "8_19"}, "<b>(": set(), "5_1": {"5_1"}}
    for typed, found in searches.items():
        page.fill("#search", typed)
        assert set(listed(page)) == found
    assert page.inner_text("#shown") == "1 of 4 records"

    page.locator("tbody canvas").scroll_into_view_if_needed()
    assert page.locator("canvas.painted").evaluate(INKED)
    assert downloaded(page, "tbody button") == ("5_1-21.tsv", store.best("5_1").text)
    page.click("tbody canvas")
    expect(page.locator("#knot")).to_have_text("5_1")
    expect(page.locator("#still")).to_be_hidden()
    assert (page.inner_text("#verdict"), page.title()) == ("proved", "5_1 with 21 spheres")
    assert downloaded(page, "#coordinates") == ("5_1-21.tsv", store.best("5_1").text)
    page.go_back()
    expect(page.locator("#shown")).to_have_text("1 of 4 records")


def test_a_dot_lies_at_its_counts_names_its_record_and_can_be_hidden(front, visit):
    plot = visit(front).locator("#lattice-plot")
    dot = plot.locator(".point.knots").first
    dot.hover()
    assert plot.get_by_role("tooltip").inner_text() == "5_1\n21 spheres, lattice length 22"
    for place, mark, anchor, count in (("cx", "x", "middle", 22), ("cy", "y", "end", 21)):
        ticks = plot.locator(f"text[text-anchor={anchor}]").all()[:2]
        (a, at_a), (b, at_b) = ((int(t.text_content()), float(t.get_attribute(mark)[:-1])) for t in ticks)
        at = float(dot.get_attribute(place)[:-1])
        assert a + (b - a) * (at - at_a) / (at_b - at_a) == pytest.approx(count)
    plot.get_by_label("Knots").uncheck()
    assert dot.is_hidden() and not plot.get_by_role("tooltip").is_visible()


def test_a_link_and_its_record_of_free_radii_are_found_in_their_own_tables(store, front, visit):
    page = visit(front)
    page.fill("#search", "l2")
    assert page.locator("#tables button").all_inner_texts() == ["Knots (0)", "Links (1)", "Free radii (1)"]
    assert page.inner_text("tbody td >> nth=1").split("\n") == ["20", "10 + 10"]
    assert downloaded(page, "tbody button") == ("L2a1-20.tsv", store.best("L2a1").text)
    page.click("#balls")
    assert [cell.strip() for cell in page.locator("tbody td").all_inner_texts()[2:5]] == ["8", "-12", "20"]
    assert page.get_attribute("#csv", "href") == "balls.csv"
    page.click("tbody th a")
    expect(page.locator("#still")).to_be_hidden()
    assert page.url.endswith("record.html#L2a1/free-radii")
    assert (page.title(), page.inner_text("#rings")) == ("L2a1 with 20 balls of free radii", "10 + 10")
    assert page.inner_text("#inversive").startswith("1.251")
    assert downloaded(page, "#coordinates") == ("L2a1-20-balls.tsv", store.balls.best("L2a1").text)
    page.evaluate("location.hash = 'L2a1'")
    expect(page.locator("h1")).to_have_text("L2a1 with 20 spheres")
    assert page.inner_text("#kind") == "Link" and page.locator("#inversive").is_hidden()


def test_paging_sorting_and_searching_reach_rows_that_are_not_shown(long_front, visit):
    page = visit(long_front)
    assert listed(page) == [f"12n_{n}" for n in range(1, 51)]
    assert page.locator("script[src^='records/']").count() <= 1
    assert page.is_disabled("#previous")
    page.click("#next")
    assert listed(page)[0] == "12n_51"
    page.fill("#page", "9")
    page.press("#page", "Enter")
    assert (len(listed(page)), page.input_value("#page"), page.is_disabled("#next")) == (20, "3", True)
    for _ in range(2):  # empty cells stay last in both directions
        sort_by(page, "Paper")
        assert listed(page)[:2] == ["12n_2", "12n_4"]
    page.click("thead th:nth-child(3) button")
    assert listed(page)[:2] == [MARKUP, "12n_119"]
    page.fill("#search", "K12n117, 12n_3")
    assert listed(page) == ["12n_117", "12n_3"]
    page.reload()
    assert listed(page) == ["12n_117", "12n_3"]


def test_a_name_stays_text_and_its_link_finds_it(long_front, visit):
    page = visit(long_front)
    page.locator("#lattice-plot .point").last.hover()
    assert page.inner_text("#lattice-plot [role=tooltip]").startswith(MARKUP)
    page.fill("#search", "<img")
    assert page.inner_text("tbody th").startswith(MARKUP) and page.locator("img").count() == 0
    page.click("tbody th a")
    expect(page.locator("#verdict")).to_have_text("proved")
    page.evaluate("location.hash = '<b>'")
    expect(page.locator("#faults")).to_have_text("This site has no record named “<b>”.")
    assert page.locator("#verdict").is_hidden()


def test_a_thumbnail_shows_the_nearer_ball_and_is_no_mirror_image(front, visit):
    points = [[-1, 0, 3], [0, 0, 0], [3, 3, 0]]  # red in front of green, and blue at the upper right
    frame = {"points": points, "rings": [3], "sizes": [1, 2, 1], "colours": "ff000000ff000000ff", "sites": []}
    pixels = visit(front).evaluate(
        """(frame) => {
          const canvas = Object.assign(document.createElement("canvas"), { width: 64, height: 64 });
          Thumbnail.paint(canvas, frame, JSON.parse(document.getElementById("data").text), [true]);
          const pixel = (at) => [...canvas.getContext("2d").getImageData(...at, 1, 1).data];
          return [[12, 42], [32, 42], [52, 12]].map(pixel);
        }""",
        frame,
    )
    assert [pixel.index(max(pixel[:3])) for pixel in pixels] == [0, 1, 2]


def test_a_missing_file_of_records_is_reported(store, visit, troubles, tmp_path):
    front = build_site(store, tmp_path)
    (tmp_path / "records" / "0.js").unlink()
    page = visit(front)
    page.click("tbody button")
    expect(page.locator("#trouble")).to_have_text("records/0.js could not be loaded.")
    assert troubles and all("ERR_FILE_NOT_FOUND" in trouble for trouble in troubles)
    page.close()
    troubles.clear()
