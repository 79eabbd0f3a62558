"""The generated files of a store: made whole from the records, or patched for a few knots."""

import csv
from bisect import bisect_left
from collections.abc import Collection, Mapping
from functools import partial
from pathlib import Path

from models.knots import Knot
from models.storage import write_atomically
from solvers.records.holdings import Holdings
from solvers.records.naming import table_knot, table_order
from solvers.records.readme import README, Change, amended, to_readme, version_line
from solvers.records.record import read_text
from solvers.records.render import CSV_FILES, KNOTS_CSV, csv_file, csv_files, to_csv
from solvers.records.table import Row, all_rows, lattice_bound, row_of

HEADERS = {name: ",".join(columns) + "\n" for name, columns in CSV_FILES.items()}
FIRST_ROWS = 30  # a new proof raises the bounds of the smallest knots or links, and perhaps of the rest


def generate(folder: Path) -> dict[Path, str]:
    """Return what each file should hold."""
    rows = [row for holdings in Holdings.both(folder) for row in all_rows(holdings)]
    # A table that has lost its last row is kept, but a file of that name that is not ours is left alone.
    empty = {name: HEADERS[name] for name in (KNOTS_CSV, *_read_tables(folder))}
    tables = empty | csv_files(rows)
    return _files(folder, tables, to_readme(tables, partial(_full_row, folder)))


def patched(folder: Path, knots: Collection[Knot]) -> dict[Path, str] | None:
    """Return the same with only these knots' rows made again, which is far quicker in a large store.

    It is None if the tables are not those that the README describes, or if lower bounds have risen since.
    """
    tables, readme = _read_tables(folder), read_text(folder / README) or ""
    if version_line(tables) not in readme:
        return None
    lines = {name: text.splitlines(keepends=True) for name, text in tables.items()}
    if not all(_has_todays_bounds(row) for own in lines.values() for row in csv.DictReader(own[:FIRST_ROWS])):
        return None
    rows = (row_of(holdings, knot) for knot in knots for holdings in Holdings.both(folder))
    changes = [_put(row, lines.setdefault(csv_file(row), [HEADERS[csv_file(row)]])) for row in rows if row]
    tables = {name: "".join(own) for name, own in lines.items()}
    new = amended(readme, tables, changes, partial(_full_row, folder))
    return _files(folder, tables, new) if new else None


def write_changed(files: Mapping[Path, str]) -> None:
    for path, text in files.items():
        if read_text(path) != text:
            write_atomically(path, text)


def _files(folder: Path, tables: dict[str, str], readme: str) -> dict[Path, str]:
    """The README comes last: it names the version of the tables, which shows that all were written."""
    return {folder / name: text for name, text in (tables | {README: readme}).items()}


def _full_row(folder: Path, name: str) -> Row | None:
    return row_of(Holdings(folder, free_radii=False), table_knot(name))


def _has_todays_bounds(row: Mapping[str, str]) -> bool:
    knot = table_knot(row["knot"])
    if "lattice_lower_bound" in row and int(row["lattice_lower_bound"]) != lattice_bound(knot).sites:
        return False
    return int(row["lower_bound"]) == knot.lower_bound(free_radii="four_c" in row)


def _put(row: Row, lines: list[str]) -> Change:
    """Put the row in its place among the lines of its table, instead of any that its knot has there."""

    def knot_in(line: str) -> Knot:
        return table_knot(next(csv.reader([line]))[0])

    knot = table_knot(row.knot)
    place = bisect_left(lines, table_order(knot), lo=1, key=lambda line: table_order(knot_in(line)))
    old = [lines.pop(place)] if place < len(lines) and knot_in(lines[place]) == knot else []
    lines.insert(place, to_csv([row]).removeprefix(lines[0]))
    new, *replaced = csv.DictReader([lines[0], lines[place], *old])
    return Change(csv_file(row), next(iter(replaced), None), new)


def _read_tables(folder: Path) -> dict[str, str]:
    texts = {name: read_text(folder / name) or "" for name in CSV_FILES}
    return {name: text for name, text in texts.items() if text.startswith(HEADERS[name])}
