import json
import re
from dataclasses import replace

import pytest

from models.errors import InputError, PearlsError
from models.verification import verify
from solvers.pictures import gallery
from solvers.pictures.gallery import Entry, build_site, site_files
from solvers.pictures.site_folder import publish
from solvers.records.store import Store


@pytest.fixture(scope="module")
def store(tmp_path_factory, published):
    store = Store(tmp_path_factory.mktemp("store"))
    assert all(store.add(published(name)).kept for name in ("5_1", "8_1", "8_19"))
    return store


@pytest.fixture(scope="module")
def site(store, tmp_path_factory):
    """A site built over one of the first layout, which had three files for each record."""
    folder = tmp_path_factory.mktemp("site")
    publish(dict.fromkeys(["index.html", "assets/table.js", "records/5_1-21.html"], "old"), folder)
    (folder / "records" / "notes.txt").write_text("mine")
    return build_site(store, folder).parent


def held(script):
    return json.loads(script[script.index("{") : script.rindex("}") + 1])


def index_rows(script):
    index = held(script)
    return [dict(zip(index["fields"], row, strict=True)) for row in index["rows"]]


def entries(store):
    return [Entry(store.best(row.knot), row) for row in store.rows()]


def test_every_link_leads_to_a_file_and_the_older_site_is_gone(site):
    assert sorted(path.name for path in site.rglob("*.html")) == ["index.html", "record.html"]
    assert sorted(path.name for path in (site / "records").iterdir()) == ["0.js", "notes.txt"]
    for page in site.glob("*.html"):
        links = set(re.findall(r'(?:href|src)="(.*?)"', page.read_text(encoding="utf-8"))) - {"data:,"}
        assert links and all((site / link).is_file() for link in links)


def test_coordinates_keep_their_digits_and_are_proved_as_a_file(site, store, tmp_path):
    script = (site / "records" / "0.js").read_text()
    record = held(script)["5_1"]
    assert (record["file"], record["text"]) == ("5_1-21.tsv", store.best("5_1").text)
    (tmp_path / "a.tsv").write_text(record["text"])
    verdict = verify(tmp_path / "a.tsv", "5_1")
    assert verdict.proved and verdict.ties
    assert len(script) < 3 * 5000  # 15,000 records must fit in 100 MB


def test_the_index_gives_lattice_lengths_and_what_is_proved_of_them(site):
    rows = index_rows((site / "index.js").read_text())
    assert (rows[0]["spheres"], rows[0]["lattice"], round(rows[0]["ropelength"])) == (21, 22, 47)
    assert [(row["latticeBound"], row["theorem"]) for row in rows] == [(None, 1), (33, 1), (None, 1)]
    front = (site / "index.html").read_text(encoding="utf-8")
    assert "is a theorem for 5_1, 8_1, 8_19." in front and "is exact for 5_1, 8_19." in front


def test_workers_give_the_same_records_each_in_the_file_that_its_row_names(site, store, monkeypatch):
    monkeypatch.setattr(gallery, "SHARD", 2)
    monkeypatch.setattr(gallery, "SHARDS_ALONE", 0)
    files = site_files(entries(store))
    first, second = held(files["records/0.js"]), held(files["records/1.js"])
    assert (list(first), list(second), held(files["index.js"])["shard"]) == (["5_1", "8_1"], ["8_19"], 2)
    assert first | second == held((site / "records" / "0.js").read_text())


def test_links_and_free_radii_are_listed_apart_with_their_own_figures(chain_of_rings, inverted, tmp_path):
    store, hopf = Store(tmp_path / "store"), chain_of_rings(2)
    assert store.add(hopf).kept and store.balls.add(inverted(hopf)).kept
    site = build_site(store, tmp_path / "site").parent
    link, balls = index_rows((site / "index.js").read_text())
    assert (link["table"], link["knot"], link["rings"], link["margin"][:5]) == (
        "links",
        "L2a1",
        "10 + 10",
        "0.122",
    )
    assert (balls["table"], balls["fourC"], balls["equalSpheres"], balls["margin"][:5]) == (
        "balls",
        8,
        20,
        "1.251",
    )
    assert sorted(path.name for path in site.glob("*.csv")) == ["balls.csv", "links.csv"]
    records = held((site / "records" / "0.js").read_text())
    assert list(records) == ["L2a1", "L2a1/free-radii"]
    for record, free_radii in zip(records.values(), (False, True), strict=True):
        (tmp_path / record["file"]).write_text(record["text"])
        verdict = verify(tmp_path / record["file"], "L2a1")
        assert (verdict.proved, verdict.ties, verdict.free_radii) == (True, True, free_radii)


@pytest.mark.parametrize("shards_alone", [0, 1])
def test_a_false_record_stops_the_build(store, tmp_path, monkeypatch, shards_alone):
    false = replace(store.best("5_1"), knot="5_2")
    monkeypatch.setattr(Store, "records", lambda *_: [false])
    monkeypatch.setattr(gallery, "SHARDS_ALONE", shards_alone)
    with pytest.raises(PearlsError, match="not shown to be 5_2"):
        build_site(store, tmp_path / "site")
    assert not list((tmp_path / "site").iterdir())


def test_a_sum_gets_a_plain_file_name_and_a_second_record_a_link_of_its_own(store):
    first = entries(store)[0]
    assert Entry(replace(first.record, knot="3_1#m3_1"), first.row).file_name == "3_1-m3_1-21.tsv"
    assert (first.variant, Entry(first.record, replace(first.row, spheres=20)).variant) == ("", "/21")


def test_an_empty_store_is_refused(tmp_path):
    with pytest.raises(InputError, match="no records"):
        build_site(Store(tmp_path), tmp_path / "site")
