import json

import pytest
import regina

from models.errors import InputError
from models.knots import extract, knot_from_pd, parse_knot, prime_names
from models.knots.build_catalogue import table_line
from models.knots.catalogue import LINKS, TABLE, TORUS_NAMES


def test_a_sample_agrees_with_knotinfo(knotinfo):
    lines = set(TABLE.read_text().splitlines(keepends=True))
    assert prime_names() == list(knotinfo)
    for name in prime_names(3, 8) + prime_names(9, 13)[::61]:
        assert table_line(knotinfo[name]) in lines
        source = regina.Link.fromPD(json.loads(knotinfo[name]["pd_notation"]))
        knot = parse_knot(name)
        assert regina.Link.fromPD(list(knot.pd_code)).sig(False) == source.sig(False)
        polynomial = source.alexander()
        assert knot.diagram.alexander == tuple(polynomial[k] for k in range(polynomial.degree() + 1))


def test_what_is_read_off_a_name_agrees_with_knotinfo(knotinfo):
    for name, row in knotinfo.items():
        knot = parse_knot(name)
        assert (knot.crossings, knot.alternating) == (int(row["crossing_number"]), row["alternating"] == "Y")
        assert (knot.torus is not None) == row["geometric_type"].startswith("torus")


def test_the_table_torus_knots_are_right_handed():
    for (p, q), name in TORUS_NAMES.items():
        assert knot_from_pd(regina.ExampleLink.torus(p, q).pdData()).name == name
        assert set(parse_knot(name).diagram.signs) == {1}


def test_the_superbridge_formula_agrees_with_knotinfo(knotinfo):
    listed = {pair: knotinfo[name]["super_bridge_index"] for pair, name in TORUS_NAMES.items()}
    known = {pair: int(index) for pair, index in listed.items() if index}
    assert len(known) >= 7 and known == {(p, q): min(2 * p, q) for p, q in known}
    assert [parse_knot(name).stick_number for name in ("T(3,7)", "T(4,5)")] == [12, 10]


def test_crossings_may_be_digits_and_nonsense_is_refused():
    assert prime_names("3", "5") == prime_names(3.0, 5) == ["3_1", "4_1", "5_1", "5_2"]
    for wrong in ("3_1", None, [3], float("nan"), True):
        with pytest.raises(InputError, match="number of crossings"):
            prime_names(wrong)


@pytest.mark.parametrize("path", [TABLE, LINKS])
def test_a_search_of_the_text_finds_what_the_index_does(path, monkeypatch):
    table = extract.Extract(path)
    rows = [*table.rows[::97], table.rows[-1], ["8_", "a"], ["", ""], ["3_1\t" + table.rows[0][1], "2"]]
    answers = []
    for searches in (10**6, 0):
        monkeypatch.setattr(extract, "SEARCHES", searches)
        answers.append([(table.row(name), table.names_with(key)) for name, key, *_ in rows])
    assert answers[0] == answers[1] and answers[0][0][0] == table.rows[0][1:]
    assert answers[0][-3:] == [(None, [])] * 3
