"""Choosing the rows and the columns of `pearls records table`."""

import csv
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from solvers.records import Store
from solvers.records.render import columns_for

NAMES = ["3_1", "4_1", "9_1", "11n_34", "3_1#m3_1", "L2a1", "L11n100"]


@pytest.fixture
def table(pearls, monkeypatch):
    """Run the command on a few of the shipped rows, as the whole table takes seconds to read."""
    monkeypatch.setattr(Store, "rows", lambda store: list(filter(None, map(store.row, NAMES))))
    return lambda *words: pearls("records", "table", *words)


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("Hopf m4_1 3.1 4_1", "L2a1 4_1 3_1"),
        ("--crossings 2-4", "3_1 4_1 L2a1"),
        ("--crossings 11 --knots", "11n_34"),
        ("--crossings 4-9 --prime", "4_1 9_1"),
        ("--exact", "3_1 L2a1"),
        ("--exact --links", "L2a1"),
        ("--theorem", "4_1"),
        ("--exact --theorem --knots", "3_1 4_1"),
        ("--lattice-exact", "3_1 4_1 3_1#m3_1 L2a1"),
        ("9_1 4_1 --theorem", "4_1"),
        ("--free-radii --crossings 2-3", "3_1 L2a1"),
    ],
)
def test_rows_are_chosen_alike_in_every_format(table, words, names):
    words, names = words.split(), names.split()
    assert [row["knot"] for row in table(*words, "--json").json] == names
    assert [row["knot"] for row in csv.DictReader(table(*words, "--format", "csv").out.splitlines())] == names
    assert table(*words, "--columns", "knot").out.replace("|", "").split()[2:] == names
    assert len(re.findall(r"^\$.*\$ &", table(*words, "--format", "latex").out, re.MULTILINE)) == len(names)


def test_columns_are_chosen_alike_in_every_format(table):
    words = "3_1", "L2a1", "--columns", "spheres,knot, lattice-lower-bound,exact"
    assert list(table(*words, "--json").json[1].values()) == [12, "L2a1", 12, True]
    assert table(*words, "--format", "csv").out.splitlines()[:2] == [
        "spheres,knot,lattice_lower_bound,exact",
        "15,3_1,15,True",
    ]
    assert table(*words).out.splitlines()[::3] == [
        "| ours | name | proved N_L | N_P |",
        "| 12 | L2a1 | = 12 | = 12 |",
    ]
    latex = table(*words, "--format", "latex").out
    assert r"15 & $3_{1}$ & $= 15$ & $= 15$ \\" in latex and "upper bound" in latex and "gap" not in latex


def test_the_help_lists_every_column(table):
    assert {*columns_for(False), *columns_for(True)} <= set(re.findall(r"\w+", table("--help").out))


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("3_1 T(2,41)", 1, "has no record of T(2,41)"),
        ("9_1 --exact", 1, "no such record"),
        ("8_99", 2, "8_99"),
        ("--crossings 7-3", 2, "a range such as 3-10"),
        ("--columns knot,sphere", 2, "no column 'sphere'"),
        ("--columns ,", 2, "takes some of knot,"),
        ("--columns four_c", 2, "only with --free-radii"),
        ("--columns gap --free-radii", 2, "only without --free-radii"),
        ("--theorem --free-radii", 2, "--theorem is about N_L"),
        ("--knots --links", 2, "exclude each other"),
        ("--write --lattice-exact", 2, "takes no --lattice-exact"),
    ],
)
def test_a_choice_that_cannot_be_met_prints_no_table(table, words, status, cause):
    outcome = table(*words.split())
    assert (outcome.status, outcome.out) == (status, "") and cause in outcome.err


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles_and_the_usual_tables_fit_the_page(table):
    choices = [[], ["--links"], ["--free-radii"], ["--columns", "gap"]]
    choices += [
        ["--columns", ",".join(columns_for(balls)), *["--free-radii"] * balls] for balls in (False, True)
    ]
    tables = [table(*words, "--format", "latex").out for words in choices]
    assert all(r"\end{longtable}" in text for text in tables)
    start = r"\documentclass{article}\usepackage{longtable}\begin{document}"
    Path("paper.tex").write_text("\n".join([start, *tables, r"\end{document}"]))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    too_wide = map(int, re.findall(r"Overfull.* lines (\d+)", done.stdout))
    assert all(line > "\n".join(tables[:4]).count("\n") for line in too_wide)
