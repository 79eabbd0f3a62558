"""The table as CSV, Markdown and LaTeX. The text depends on the rows alone, so every machine agrees."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

from solvers.records.packing import rings_text
from solvers.records.table import BELOW_PUBLISHED, OURS, Row, rounded_down

CSV_COLUMNS = (
    "knot",
    "crossings",
    "lower_bound",
    "lattice_length",
    "lattice_source",
    "paper_spheres",
    "spheres",
    "gap",
    "clearance",
    "lattice_lower_bound",
)
LINK_COLUMNS = ("knot", "crossings", "rings", "lower_bound", "lattice_length", "spheres", "gap", "clearance")
BALL_COLUMNS = (
    "knot",
    "crossings",
    "alternating",
    "rings",
    "lower_bound",
    "four_c",
    "equal_spheres",
    "spheres",
    "clearance",
    "inversive_distance",
)
KNOTS_CSV, LINKS_CSV, BALLS_CSV = "records.csv", "links.csv", "balls.csv"
CSV_FILES = {KNOTS_CSV: CSV_COLUMNS, LINKS_CSV: LINK_COLUMNS, BALLS_CSV: BALL_COLUMNS}
EXACT, AT_LEAST = "exact", "at least"
MARKDOWN_MARKS = {OURS: "†", BELOW_PUBLISHED: "‡", EXACT: "= {}", AT_LEAST: "≥ {}"}
LATEX_MARKS = {OURS: r"$^\dagger$", BELOW_PUBLISHED: r"$^\ddagger$", EXACT: "$= {}$", AT_LEAST: r"$\ge {}$"}
BOUNDS = ("clearance", "inversive_distance")

CAPTIONS = {
    KNOTS_CSV: r"""Bounds on pearl necklace numbers $N_P$. $N_L$ is published, except for $^\dagger$ (ours)
and $^\ddagger$ (ours, below the published value). The gap is $N_L$ minus our count.
Clearances are proved and rounded down. The last three columns say what exhaustive searches prove;
$N_L$ and our count are upper bounds unless they are shown there to be exact.""",
    LINKS_CSV: """Bounds on pearl necklace numbers of links. $N_L$ is the length of our shortest FCC
polygons, and the gap is $N_L$ minus our count. Clearances are proved and rounded down. Our count is an
upper bound unless the last column shows it to be exact.""",
    BALLS_CSV: """Bounds on ball numbers, beside four times the crossing number $c$ and our count of equal
spheres. The clearance and the least inversive distance $t$ are proved and rounded down.""",
}
KNOT_HEADINGS = "knot", "lower bound", "N_L", "paper", "ours", "gap", "clearance"
HEADINGS = {
    KNOTS_CSV: (*KNOT_HEADINGS, "proved N_L", "N_P < N_L", "N_P"),
    LINKS_CSV: ("link", "lower bound", "N_L", "ours", "rings", "gap", "clearance", "N_P"),
    BALLS_CSV: ("name", "lower bound", "4c", "equal spheres", "balls", "rings", "clearance", "t"),
}
FORMULA = re.compile(r"N_P < N_L|N_[PL]|^4c$|^t$")  # in a heading


def row_fields(row: Row) -> dict[str, object]:
    """Return a row's JSON keys: its CSV columns, and what they prove."""
    keys = BALL_COLUMNS if row.free_radii else (*CSV_COLUMNS, "lattice_exact", "beats_lattice", "rings")
    fields = {key: getattr(row, key) for key in (*keys, "free_radii", "exact")}
    bounds = {key: rounded_down(fields[key]) for key in BOUNDS if key in fields}
    return fields | {key: float(text) if text else None for key, text in bounds.items()}


def csv_file(row: Row) -> str:
    """Return the name of the table that the row belongs in."""
    return BALLS_CSV if row.free_radii else LINKS_CSV if row.is_link else KNOTS_CSV


def csv_files(rows: Sequence[Row]) -> dict[str, str]:
    """Return the text of each table that has any of these rows."""
    return {name: to_csv(own) for name, own in _by_table(rows).items()}


def to_csv(rows: Sequence[Row]) -> str:
    """Return rows that belong in one table."""
    columns = CSV_FILES[csv_file(rows[0]) if rows else KNOTS_CSV]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_value(row, key) for key in columns] for row in rows)
    return text.getvalue()


def to_markdown(rows: Sequence[Row]) -> str:
    return "\n".join(
        markdown_table(HEADINGS[name], (_cells(row, row.knot, MARKDOWN_MARKS) for row in own))
        for name, own in (_by_table(rows) or {KNOTS_CSV: []}).items()
    )


def to_latex(rows: Sequence[Row]) -> str:
    """Return a `longtable`, which breaks across pages, for each table."""
    lines = [r"% Needs \usepackage{longtable}."]
    for name, own in (_by_table(rows) or {KNOTS_CSV: []}).items():
        header = " & ".join(map(_latex_heading, HEADINGS[name])) + r" \\ \hline"
        body = (_cells(row, latex_name(row.knot), LATEX_MARKS) for row in own)
        lines += [
            rf"\begin{{longtable}}{{l{'r' * (len(HEADINGS[name]) - 1)}}}",
            rf"\caption{{{CAPTIONS[name]}}} \\",
            header,
            r"\endfirsthead",
            header,
            r"\endhead",
            *(" & ".join(map(_cell, each)) + r" \\" for each in body),
            r"\end{longtable}",
        ]
    return "\n".join(lines) + "\n"


def _latex_heading(heading: str) -> str:
    text = "Klotz (2026)" if heading == "paper" else FORMULA.sub(r"$\g<0>$", heading)
    return text[0].upper() + text[1:]


def theorems(rows: Sequence[Row]) -> list[str]:
    """Return sentences that say for which of these knots N_P or N_L is exact, and N_P < N_L is proved."""
    claims = {
        "N_P is exact": [row.knot for row in rows if row.exact and row.crossings],
        "N_P < N_L is a theorem": [row.knot for row in rows if row.beats_lattice],
        "N_L is exact": [row.knot for row in rows if row.lattice_exact],
    }
    return [f"{claim} for {', '.join(knots)}." for claim, knots in claims.items() if knots]


FORMATS = {"markdown": to_markdown, "csv": to_csv, "latex": to_latex}


def _cells(row: Row, name: str, marks: dict[str, str]) -> tuple[object, ...]:
    """Return a row's cells, in the order of its table's headings."""
    clearance, rings = rounded_down(row.clearance), rings_text(row.rings) if row.is_link else None
    if row.free_radii:
        counts = row.lower_bound, row.four_c, row.equal_spheres, row.spheres
        return name, *counts, rings, clearance, rounded_down(row.inversive_distance)
    exact = marks[EXACT].format(row.spheres) if row.exact else None
    if row.is_link:
        return name, row.lower_bound, row.lattice_length, row.spheres, rings, row.gap, clearance, exact
    length = _cell(row.lattice_length) + marks.get(row.lattice_source or "", "")
    known = name, row.lower_bound, length, row.paper_spheres, row.spheres, row.gap, clearance
    bound = marks[EXACT if row.lattice_exact else AT_LEAST].format(row.lattice_lower_bound)
    return *known, bound, "proved" if row.beats_lattice else None, exact


def _by_table(rows: Sequence[Row]) -> dict[str, list[Row]]:
    tables = {name: [row for row in rows if csv_file(row) == name] for name in CSV_FILES}
    return {name: own for name, own in tables.items() if own}


def _value(row: Row, column: str) -> object:
    value = getattr(row, column)
    return rounded_down(value) if column in BOUNDS else rings_text(value) if column == "rings" else value


def _cell(value: object) -> str:
    return "" if value is None else str(value)


def markdown_table(header: Sequence[str], body: Iterable[Sequence[object]]) -> str:
    rule = ["---", *["---:"] * (len(header) - 1)]
    return "".join(f"| {' | '.join(map(_cell, line))} |\n" for line in [header, rule, *body])


def latex_name(name: str) -> str:
    """Return a knot's name as a formula, which matplotlib can set too."""
    name = re.sub(r"L[0-9]+[an][0-9]+", r"\\mathrm{\g<0>}", name)
    return "$" + re.sub(r"_(\d+)", r"_{\1}", name).replace("#", r" \# ") + "$"
