"""`pearls records table`: print the chosen rows and columns, or generate the store's own tables."""

import argparse
import re
from collections.abc import Sequence

from models.errors import InputError
from models.instance import nearest_of
from solvers.cli.knots import read_knot
from solvers.cli.output import NO, YES, complain, say, say_json
from solvers.records import Row
from solvers.records.location import store_to_read, store_to_write
from solvers.records.naming import crossing_range, table_knot
from solvers.records.render import CSV_COLUMNS, FORMATS, columns_for, row_fields

CHOICES = "names", "crossings", "knots", "prime", "exact", "theorem", "lattice_exact", "columns"


def act(args: argparse.Namespace) -> int:
    if args.write:
        return _write(args)
    columns = None if args.columns is None else _columns(args.columns, args.free_radii)
    _refuse_contradictions(args)
    crossings = None if args.crossings is None else crossing_range("--crossings", args.crossings)
    store = store_to_read(args.store).of_kind(args.free_radii)
    kind = "free-radii record" if args.free_radii else "record"
    named = {name: store.row(name) for name in (table_knot(read_knot(word)).name for word in args.names)}
    if absent := [name for name, row in named.items() if row is None]:
        complain(f"{store.folder} has no {kind} of {', '.join(absent)}")
        return NO
    rows = [row for row in named.values() or store.rows() if row and _is_chosen(row, args, crossings)]
    if not rows and (args.links or args.free_radii or _chooses(args)):
        complain(f"the store has no such {kind}{' of a link' * args.links}")
        return NO
    _print(rows, columns, args)
    return YES


def _chooses(args: argparse.Namespace) -> str | None:
    """Return the first option that chooses rows or columns."""
    return next((key for key in CHOICES if getattr(args, key)), None)


def _write(args: argparse.Namespace) -> int:
    if key := _chooses(args):
        what = key if key == "names" else f"--{key.replace('_', '-')}"
        raise InputError(f"--write generates the whole tables, and takes no {what}")
    store = store_to_write(args.store)
    if not store.exists:
        raise InputError(f"there is no record store in {store.folder}")
    store.update_tables()
    complain(f"the tables in {store.folder} are up to date")
    return YES


def _refuse_contradictions(args: argparse.Namespace) -> None:
    if args.knots and args.links:
        raise InputError("--knots and --links exclude each other: give neither for both")
    if args.free_radii and (args.theorem or args.lattice_exact):
        flag = "--theorem" if args.theorem else "--lattice-exact"
        raise InputError(f"{flag} is about N_L, which the records of --free-radii are not set beside")


def _columns(text: str, free_radii: bool) -> tuple[str, ...]:
    known, asked = columns_for(free_radii), re.findall(r"[^,\s]+", text.replace("-", "_"))
    if not asked:
        raise InputError(f"--columns takes some of {','.join(known)}")
    for key in asked:
        if key in columns_for(not free_radii) and key not in known:
            raise InputError(f"the column {key} goes only {'without' if free_radii else 'with'} --free-radii")
        if key not in known:
            raise InputError(f"there is no column {key!r:.60}; {nearest_of(key, known)}")
    return tuple(dict.fromkeys(asked))


def _is_chosen(row: Row, args: argparse.Namespace, crossings: tuple[int, int] | None) -> bool:
    claims = (
        (args.exact, row.exact),
        (args.theorem, row.beats_lattice),
        (args.lattice_exact, row.lattice_exact),
    )
    asked = [holds for is_asked, holds in claims if is_asked]
    return (
        (not asked or any(asked))
        and (crossings is None or crossings[0] <= row.crossings <= crossings[1])
        and not (args.knots if row.is_link else args.links)
        and not (args.prime and not _is_prime(row))
    )


def _is_prime(row: Row) -> bool:
    knot = table_knot(row.knot)
    return not knot.parts and len(knot.factors) == 1


def _print(rows: Sequence[Row], columns: tuple[str, ...] | None, args: argparse.Namespace) -> None:
    if args.json:
        for row in rows:
            say_json(row_fields(row, columns) if columns else {"file": str(row.path), **row_fields(row)})
        return
    if args.format == "csv" and not (columns or args.free_radii or args.links):
        links = sum(row.is_link for row in rows)
        if links and not _chooses(args):  # the whole table is the store's own file
            rows = [row for row in rows if not row.is_link]
            complain("links have other columns: --links prints their table")
        elif 0 < links < len(rows):
            columns = (*CSV_COLUMNS, "rings")
    say(FORMATS[args.format](rows, columns).rstrip("\n"))
