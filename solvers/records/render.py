"""The table as CSV, Markdown and LaTeX. The text depends on the rows alone, so every machine agrees."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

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
LINK_COLUMNS = (
    "knot",
    "crossings",
    "rings",
    "lower_bound",
    "lattice_length",
    "spheres",
    "gap",
    "clearance",
    "lattice_lower_bound",
)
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

HEADINGS = {  # of every column, by the attribute of a row that it shows
    "knot": "knot",
    "crossings": "crossings",
    "alternating": "alternating",
    "rings": "rings",
    "lower_bound": "lower bound",
    "spheres": "ours",
    "exact": "N_P",
    "clearance": "clearance",
    "lattice_length": "N_L",
    "lattice_source": "source of N_L",
    "lattice_lower_bound": "proved N_L",
    "lattice_exact": "N_L exact",
    "gap": "gap",
    "beats_lattice": "N_P < N_L",
    "paper_spheres": "paper",
    "four_c": "4c",
    "equal_spheres": "equal spheres",
    "inversive_distance": "t",
}
OF_BALLS = "four_c", "equal_spheres", "inversive_distance"
SHOWN = {  # to a reader, unless other columns are chosen
    KNOTS_CSV: (
        *("knot", "lower_bound", "lattice_length", "paper_spheres", "spheres", "gap", "clearance"),
        *("lattice_lower_bound", "beats_lattice", "exact"),
    ),
    LINKS_CSV: (
        *("knot", "lower_bound", "lattice_length", "spheres", "rings", "gap", "clearance"),
        *("lattice_lower_bound", "exact"),
    ),
    BALLS_CSV: (
        *("knot", "lower_bound", "four_c", "equal_spheres", "spheres", "rings", "clearance"),
        "inversive_distance",
    ),
}
ROOMY_COLUMNS = 6  # more fit the width of an article only in small type, under headings of two lines
FORMULA = re.compile(r"N_P < N_L|N_[PL]|^4c$|^t$")  # in a heading
CAPTIONS = {  # a sentence for each column that needs one
    "spheres": "Our count is an upper bound unless it is shown to be exact.",
    "lattice_length": r"""$N_L$ is the shortest known FCC polygon's length: published, except for
$^\dagger$ (ours) and $^\ddagger$ (ours, below the published value).""",
    "gap": "The gap is $N_L$ minus our count.",
    "four_c": "$c$ is the crossing number.",
    "clearance": "Clearances are proved and rounded down.",
    "inversive_distance": "The least inversive distance $t$ is proved and rounded down.",
}

Columns = Sequence[str] | None  # None for each table's own


def columns_for(free_radii: bool) -> tuple[str, ...]:
    """Return the columns that can be chosen."""
    if free_radii:
        return (*BALL_COLUMNS, "exact")
    return tuple(key for key in HEADINGS if key not in OF_BALLS)


def row_fields(row: Row, columns: Columns = None) -> dict[str, object]:
    """Return a row's JSON keys: those chosen, or else its CSV columns and what they prove."""
    keys = BALL_COLUMNS if row.free_radii else (*CSV_COLUMNS, "lattice_exact", "beats_lattice", "rings")
    fields = {key: getattr(row, key) for key in columns or (*keys, "free_radii", "exact")}
    bounds = {key: rounded_down(fields[key]) for key in BOUNDS if key in fields}
    return fields | {key: float(text) if text else None for key, text in bounds.items()}


def csv_file(row: Row) -> str:
    """Return the name of the table that the row belongs in."""
    return BALLS_CSV if row.free_radii else LINKS_CSV if row.is_link else KNOTS_CSV


def csv_files(rows: Sequence[Row]) -> dict[str, str]:
    """Return the text of each table that has any of these rows."""
    return {name: to_csv(own) for name, own in _by_table(rows).items()}


def to_csv(rows: Sequence[Row], columns: Columns = None) -> str:
    """Return rows that belong in one table, or any rows under chosen columns."""
    columns = columns or CSV_FILES[csv_file(rows[0]) if rows else KNOTS_CSV]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_value(row, key) for key in columns] for row in rows)
    return text.getvalue()


def to_markdown(rows: Sequence[Row], columns: Columns = None) -> str:
    return "\n".join(
        markdown_table(_headings(own, keys), (_cells(row, keys, row.knot, MARKDOWN_MARKS) for row in own))
        for own, keys in _shown(rows, columns)
    )


def to_latex(rows: Sequence[Row], columns: Columns = None) -> str:
    """Return a `longtable`, which breaks across pages, for each table."""
    lines = [r"% Needs \usepackage{longtable}."]
    for own, keys in _shown(rows, columns):
        is_wide = len(keys) > ROOMY_COLUMNS
        header = " & ".join(_latex_heading(each, is_wide) for each in _headings(own, keys)) + r" \\ \hline"
        body = (_cells(row, keys, latex_name(row.knot), LATEX_MARKS) for row in own)
        alignment = "".join("l" if key == "knot" else "r" for key in keys)
        table = [
            rf"\begin{{longtable}}{{{alignment}}}",
            rf"\caption{{{_caption(own, keys)}}} \\",
            header,
            r"\endfirsthead",
            header,
            r"\endhead",
            *(" & ".join(cells) + r" \\" for cells in body),
            r"\end{longtable}",
        ]
        lines += (
            [r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}", *table, r"\endgroup"]
            if is_wide
            else table
        )
    return "\n".join(lines) + "\n"


def _shown(rows: Sequence[Row], columns: Columns) -> Iterator[tuple[Sequence[Row], Sequence[str]]]:
    """Yield the rows and the columns of each table. Chosen columns make one."""
    if columns:
        yield rows, columns
    else:
        yield from ((own, SHOWN[name]) for name, own in (_by_table(rows) or {KNOTS_CSV: []}).items())


def _headings(rows: Sequence[Row], keys: Sequence[str]) -> list[str]:
    kinds = {csv_file(row) for row in rows}
    own = {"knot": "link" if kinds == {LINKS_CSV} else "knot" if kinds <= {KNOTS_CSV} else "name"}
    if BALLS_CSV in kinds:
        own |= {"spheres": "balls", "exact": "ball number"}
    return [(HEADINGS | own)[key] for key in keys]


def _caption(rows: Sequence[Row], keys: Sequence[str]) -> str:
    subject = "ball numbers" if any(row.free_radii for row in rows) else "pearl necklace numbers $N_P$"
    return "\n".join([f"Bounds on {subject}.", *(text for key, text in CAPTIONS.items() if key in keys)])


def _latex_heading(heading: str, is_narrow: bool) -> str:
    text = "Klotz (2026)" if heading == "paper" else FORMULA.sub(r"$\g<0>$", heading)
    text = text[0].upper() + text[1:]
    first, _, rest = text.partition(" ")
    return rf"\shortstack[r]{{{first}\\{rest}}}" if is_narrow and rest and "$" not in first else text


def theorems(rows: Sequence[Row]) -> list[str]:
    """Return sentences that say for which of these knots N_P or N_L is exact, and N_P < N_L is proved."""
    claims = {
        "N_P is exact": [row.knot for row in rows if row.exact and row.crossings],
        "N_P < N_L is a theorem": [row.knot for row in rows if row.beats_lattice],
        "N_L is exact": [row.knot for row in rows if row.lattice_exact],
    }
    return [f"{claim} for {', '.join(knots)}." for claim, knots in claims.items() if knots]


FORMATS = {"markdown": to_markdown, "csv": to_csv, "latex": to_latex}


def _cells(row: Row, keys: Sequence[str], name: str, marks: dict[str, str]) -> list[str]:
    """Return a row's cells as a reader sees them."""
    spelt = {
        "knot": name,
        "alternating": {True: "yes", False: "no", None: None}[row.alternating],
        "rings": rings_text(row.rings) if row.is_link else None,
        "exact": marks[EXACT].format(row.spheres) if row.exact else None,
        "lattice_length": _cell(row.lattice_length) + marks.get(row.lattice_source or "", ""),
        "lattice_lower_bound": marks[EXACT if row.lattice_exact else AT_LEAST].format(
            row.lattice_lower_bound
        ),
        "lattice_exact": "proved" if row.lattice_exact else None,
        "beats_lattice": "proved" if row.beats_lattice else None,
    }
    return [_cell(spelt[key] if key in spelt else _value(row, key)) for key in keys]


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
