"""The actions of `pearls records`."""

import argparse
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError
from models.formats import format_necklace, read_necklace, write_necklace
from models.formats.conversion import scaled_for
from models.knots import Knot
from models.necklace import Necklace
from solvers.cli.knots import read_knot
from solvers.cli.options import reading_options
from solvers.cli.output import BAD_INPUT, NO, YES, complain, say, say_json, summary_text
from solvers.records import Record, Row, Store
from solvers.records.admission import Refused, on_lattice, prove_record
from solvers.records.location import store_to_read, store_to_write
from solvers.records.render import row_fields
from solvers.records.table import rounded_down

if TYPE_CHECKING:
    from solvers.records.check import Finding


def act(args: argparse.Namespace) -> int:
    return {"add": _add, "check": _check, "show": _show, "site": _site}[args.action](args)


def _add(args: argparse.Namespace) -> int:
    store = store_to_write(args.store)
    was_new, status = not store.exists, YES
    for file in args.files:
        try:
            reading = read_necklace(file, **reading_options(args))
        except InputError as error:
            complain(str(error))
            status = BAD_INPUT
            continue
        for notice in reading.notices:
            complain(f"{file}: {notice}")
        status = max(status, _offer(store, file, reading.necklace, args.json))
    if was_new and store.exists:
        complain(f"started a new store in {store.folder}; it was not compared with the shipped records")
    return status


def _offer(store: Store, file: str, necklace: Necklace, as_json: bool) -> int:
    added = store.of_kind(necklace.has_radii).add(necklace)
    polygon = on_lattice(necklace)
    witness = store.add_witness(polygon, added.knot) if polygon and added.knot and not added.refused else None
    saved = [(offer.record, offer.reason) for offer in (added, witness) if offer and offer.record]
    if as_json:
        paths = [str(record.path) for record, _ in saved]
        fields = {"file": file, "knot": added.knot, "spheres": necklace.spheres, "kept": bool(saved)}
        kind = {"rings": necklace.rings, "free_radii": necklace.has_radii}
        say_json({**fields, **kind, "reason": saved[0][1] if saved else added.reason, "records": paths})
    else:
        count = f"{necklace.spheres} {necklace.noun}"
        what = f"{added.knot} with {count}" if added.knot else count
        kept = [f"kept {'in' if record.packed else 'as'} {record.path} ({why})" for record, why in saved]
        say(f"{file}: {what}, {' and '.join(kept) or f'not kept: {added.reason}'}")
    return YES if saved else NO


def _check(args: argparse.Namespace) -> int:
    from solvers.records.check import check_store

    store = store_to_read(args.store)
    sound: Counter[str] = Counter()
    problems = 0
    try:
        with closing(check_store(store)) as findings:
            for finding in findings:
                sound["balls" if finding.free_radii else finding.kind] += finding.problem is None
                problems += finding.problem is not None
                _tell(finding, args.json)
    except KeyboardInterrupt:
        so_far = f"{sound.total() + problems} files and lines, of which {problems} failed"
        raise KeyboardInterrupt(f"interrupted after {so_far}; the rest is not checked") from None
    if not args.json:
        balls = f"records with free radii proved: {sound['balls']}; " if sound["balls"] else ""
        proved = f"records proved: {sound['record']}; {balls}lattice polygons proved: {sound['witness']}"
        say(f"{store.folder}: {proved}; {f'problems: {problems}' if problems else 'the table is up to date'}")
    return NO if problems else YES


def _tell(finding: "Finding", as_json: bool) -> None:
    if as_json:
        fields = {"file": str(finding.path), "kind": finding.kind, "problem": finding.problem}
        say_json({**fields, "knot": finding.knot, "free_radii": finding.free_radii})
    elif finding.problem:
        line = f"the {finding.kind} of {finding.knot}: " if finding.knot else ""
        say(f"{finding.path}: {line}{finding.problem}")


def _show(args: argparse.Namespace) -> int:
    if args.json and args.out == "-":
        raise InputError("--json and --out - both want standard output: give --out a file")
    knot = read_knot(args.knot)
    store = _find(knot, args.store, args.free_radii)
    records, row = store.records(knot), store.row(knot)
    record = next((r for r in records if args.spheres in (None, r.spheres)), None)
    if record is None or row is None:
        held = f"; it has {' and '.join(str(r.spheres) for r in records)}" if records else ""
        count = "" if args.spheres is None else f" with {args.spheres} spheres"
        kind = "free-radii record" if args.free_radii else "record"
        complain(f"{store.folder} has no {kind} of {knot.name}{count}{held}")
        return NO
    try:
        clearance = prove_record(record.text, knot, packed=record.packed, free_radii=args.free_radii)
        if record.packed and args.out:
            prove_record(format_necklace(record.necklace, ".tsv"), knot, free_radii=args.free_radii)
    except Refused as refusal:
        complain(f"{record.path} holds no true record of {knot.name}: {refusal}")
        return NO
    if args.out == "-":
        print(format_necklace(record.necklace, ".tsv"), end="")
        return YES
    if args.out:
        scaled, notices = scaled_for(Path(args.out).suffix, record.necklace)
        write_necklace(scaled, Path(args.out))
        for notice in notices:
            complain(notice)
    _describe(record, clearance, row, args.json)
    if args.out and not args.json:
        say(f"saved {knot.name} as {args.out}")
    return YES


def _find(knot: Knot, folder: Path | None, free_radii: bool) -> Store:
    """Return the store that has the knot. Unless one was named, the shipped records come second."""
    store, shipped = store_to_read(folder).of_kind(free_radii), Store.shipped().of_kind(free_radii)
    return shipped if folder is None and not store.best(knot) and shipped.best(knot) else store


def _describe(record: Record, clearance: float, row: Row, as_json: bool) -> None:
    row = replace(row, spheres=record.spheres, rings=record.rings, clearance=clearance)
    provenance = record.provenance.fields()
    if as_json:
        measures = {"bond_error": record.necklace.bond_error, "valid": True, "proved": True}
        say_json({"file": str(record.path), **row_fields(row), **measures, "provenance": provenance})
        return
    words = {key: " + ".join(v) if isinstance(v, tuple) else v for key, v in provenance.items()}
    lines = {
        "rings": row.is_link and " + ".join(map(str, row.rings)),
        "clearance": rounded_down(clearance) and f"at least {rounded_down(clearance)}",
        **(_ball_facts(row) if row.free_radii else _sphere_facts(row)),
        "provenance": ", ".join(
            f"{key.replace('_', ' ')}: {value}" for key, value in words.items() if value is not False
        ),
        "file": record.path,
    }
    parts = "balls of free radii" if row.free_radii else "spheres"
    claim = "exact: no fewer can tie it" if row.exact else "an upper bound"
    headline = f"{row.knot}: {record.spheres} {parts}, proved. The count is {claim}."
    say(summary_text(headline, [(label, value) for label, value in lines.items() if value], width=13))


def _sphere_facts(row: Row) -> dict[str, object]:
    return {
        "lower bound": row.lower_bound,
        "N_L": row.lattice_length and f"{row.lattice_length} ({row.lattice_source})",
        "proved N_L": f"{'exactly' if row.lattice_exact else 'at least'} {row.lattice_lower_bound}",
        "theorem": row.beats_lattice and f"N_P < N_L, since {row.spheres} < {row.lattice_lower_bound}",
        "paper": row.paper_spheres,
    }


def _ball_facts(row: Row) -> dict[str, object]:
    least = rounded_down(row.inversive_distance)
    return {
        "t": least and f"at least {least} (the inversive distance)",
        "lower bound": row.lower_bound,
        "4c": row.four_c,
        "equal radii": row.equal_spheres and f"{row.equal_spheres} spheres",
    }


def _site(args: argparse.Namespace) -> int:
    from solvers.pictures.gallery import build_site

    build_site(store_to_read(args.store), args.out)
    say(f"open {args.out / 'index.html'}")
    return YES
