import csv
from dataclasses import replace
from pathlib import Path
from random import Random

import pytest

from models.knots import parse_knot
from models.storage import shipped
from solvers.records import Provenance, Record
from solvers.records.holdings import Holding
from solvers.records.naming import table_order
from solvers.records.readme import Change, amended, to_readme
from solvers.records.render import csv_file, csv_files, to_csv, to_latex, to_markdown
from solvers.records.table import lattice_bound, make_row, rounded_down


def row(name, spheres, sites=None, clearance=0.0123456789):
    counts = {"record": spheres, "witness": sites}
    held = [
        (kind, Record(name, Path("any"), "0\t0\t0\n" * count, clearance, Provenance()))
        for kind, count in counts.items()
        if count
    ]
    return make_row(Holding.of(parse_knot(name), held, False))


def readme_of(rows):
    return to_readme(csv_files(rows), {each.knot: each for each in rows}.get)


@pytest.mark.parametrize(
    ("name", "sites", "length", "source"),
    [
        ("5_1", None, 22, "published"),
        ("5_1", 22, 22, "published"),
        ("5_1", 23, 22, "published"),
        ("5_1", 21, 21, "ours, below published"),
        ("10_100", 44, 44, "ours"),
        ("10_100", None, None, None),
    ],
)
def test_the_lattice_length_says_whose_it_is(name, sites, length, source):
    found = row(name, 20, sites)
    assert (found.lattice_length, found.lattice_source) == (length, source)


def test_the_csv_has_the_bound_the_paper_the_gap_and_a_clearance_rounded_down():
    assert to_csv([row("3_1", 15, clearance=0.0), row("5_1", 21)]).splitlines()[1:] == [
        "3_1,3,15,15,published,,15,0,0.000000000,15",
        "5_1,5,15,22,published,21,21,1,0.012345678,22",
    ]


@pytest.mark.parametrize(
    ("name", "spheres", "sites", "bound", "exact", "theorem"),
    [
        ("3_1", 15, None, 15, True, False),
        ("4_1", 19, 21, 20, True, True),
        ("10_124", 32, 33, 33, True, True),
        ("10_124", 33, None, 33, False, False),  # the published 33 is no proved polygon
        ("8_1", 31, 34, 33, False, True),
        ("9_1", 33, 35, 33, False, False),  # a gap of 2 proves nothing
        ("0_1", 4, 4, 3, True, False),
    ],
)
def test_only_what_is_proved_is_called_exact_or_a_theorem(name, spheres, sites, bound, exact, theorem):
    found = row(name, spheres, sites)
    assert (found.lattice_lower_bound, found.lattice_exact, found.beats_lattice) == (bound, exact, theorem)
    readme, word = readme_of([found]), "proved" * theorem
    fewest = "= 15" * (name == "3_1")
    assert to_markdown([found]).endswith(f"| {'=' if exact else '≥'} {bound} | {word} | {fewest} |\n")
    assert ("N_P is exact" in readme) == bool(fewest)
    assert (f"N_L is exact for {name}." in readme, f"a theorem for {name}." in readme) == (exact, theorem)
    sign = "=" if exact else r"\ge"
    assert rf"& ${sign} {bound}$ & {word} & {'$= 15$' * (name == '3_1')} \\" in to_latex([found])


def test_a_lattice_polygon_is_a_necklace_so_no_bound_on_it_is_below_that_on_the_spheres():
    hopf = row("L2a1", 12, 12)
    assert (hopf.lattice_lower_bound, hopf.lattice_exact, hopf.beats_lattice) == (12, True, False)
    assert "N_L is exact for L2a1." in readme_of([hopf]) and to_csv([hopf]).endswith(",12\n")
    assert not row("L2a1", 12, 13).lattice_exact
    for knot in map(parse_knot, ["L6a4", "L7n2", "T(2,41)", "T(7,8)", "L2a1 U 4_1", "13a_1"]):
        assert lattice_bound(knot).sites >= knot.sphere_lower_bound
    assert lattice_bound(parse_knot("L2a1 U 4_1")).sites == 12 + 20
    threaded = parse_knot("L8a2")  # a figure-eight knot and a plain ring
    assert lattice_bound(threaded).sites == 20 + min(threaded.ring_bounds)
    for name in "records.csv", "links.csv":
        rows = csv.DictReader((shipped("results") / name).read_text().splitlines())
        assert all(
            int(r["lower_bound"]) <= int(r["lattice_lower_bound"]) <= int(r["lattice_length"]) for r in rows
        )


def test_a_readme_that_is_amended_row_by_row_is_the_one_that_the_whole_tables_give():
    names = ["0_1", "3_1", "5_1", "5_2", "10_100", "10_101", "3_1#3_1", "T(3,7)", "L2a1", "L6a1", "L6a4"]
    random, held, tables = Random(0), {}, {}
    readme = to_readme(tables, held.get)
    for _ in range(60):
        changes = []
        for name in random.sample(names, random.randint(1, 2)):
            new = row(name, random.choice([12, 15, 21, 25]), random.choice([None, 12, 15, 21, 22, 26, 40]))
            new = replace(new, rings=(6, new.spheres - 6)) if name[0] == "L" else new
            old, cells = (
                each and next(csv.DictReader(to_csv([each]).splitlines())) for each in (held.get(name), new)
            )
            changes.append(Change(csv_file(new), old, cells))
            held[name] = new
        tables = csv_files(sorted(held.values(), key=lambda each: table_order(parse_knot(each.knot))))
        readme = amended(readme, tables, changes, held.get)
        assert readme == to_readme(tables, held.get)


def test_rounding_never_goes_up():
    assert rounded_down(0.3) == "0.299999999"  # the double nearest 0.3 is below it


def test_the_readme_flags_a_polygon_below_the_published_length():
    assert "has 21 sites, and the published value is 22" in readme_of([row("5_1", 20, 21)])
    text = readme_of([row("5_1", 21, 22)])
    assert "Below a published" not in text and "upper bound" in text


def test_names_are_escaped_for_links_and_latex():
    rows = [row("10_100", 40, 44), row("3_1#m3_1", 26)]
    assert "(lattice/3_1%23m3_1.tsv)" in readme_of([row("3_1#m3_1", 25, 25)])
    assert r"$3_{1} \# m3_{1}$ &" in to_latex(rows)
    assert r"$10_{100}$" in to_latex(rows) and r"44$^\dagger$" in to_latex(rows)


def test_knots_come_in_table_order():
    names = ["3_1", "8_2", "8_10", "10_1", "11a_2", "11n_1", "3_1#3_1"]
    alphabetical = sorted(names)
    assert sorted(alphabetical, key=lambda name: table_order(parse_knot(name))) == names


def test_totals_go_by_crossing_number_and_leave_sums_out_of_the_primes():
    text = readme_of([row("5_1", 21), row("5_2", 22), row("10_100", 40), row("3_1#3_1", 26, 27)])
    assert text.split("| ---: |\n")[1].splitlines()[:4] == [
        "| 5 crossings | 2 | 45 | 43 | 0 |",
        "| 10 crossings | 1 |  | 40 | 0 |",
        "| all primes | 3 |  | 83 | 0 |",
        "| composite | 1 | 26 | 26 | 1 |",
    ]
