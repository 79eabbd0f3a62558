"""Whether a generated file is true, though an earlier release wrote it and so it may say less than today's.

A table may have weaker lower bounds, and a README fewer theorems. All else must be as it is today.
"""

import csv
import hashlib
import re
from collections.abc import Sequence
from dataclasses import replace
from urllib.parse import quote

from solvers.records.readme import (
    THEOREM,
    TableRow,
    below_published,
    beside_paper,
    knot_totals,
    proved_claims,
    sections,
)
from solvers.records.render import to_csv, to_markdown
from solvers.records.table import Row

LOWER_BOUNDS = {"lower_bound", "lattice_lower_bound"}
NO_CLAIM = re.compile(r"^(?:## Theorems|<!-- notes -->|<!-- tally \{[^>]*\} -->)$", re.MULTILINE)
FIRST_INTRODUCTION_SHA256 = "700bb6004df573f567e0ed5c916b903abfdb06dec9a44c68c955c5e509ec3aca"


def is_true_table(held: str, today: str) -> bool:
    """Whether the text of a table is today's, but for lower bounds that are weaker or, at first, left out."""
    old, new = held.splitlines(), today.splitlines()
    if len(old) != len(new) or old[0] not in (new[0], new[0].removesuffix(",lattice_lower_bound")):
        return False
    try:
        return all(_follows(*rows) for rows in zip(csv.DictReader(old), csv.DictReader(new), strict=True))
    except (csv.Error, TypeError, ValueError):
        return False


def _follows(old: TableRow, new: TableRow) -> bool:
    raised = {key: new[key] for key in LOWER_BOUNDS & new.keys() if int(old.get(key, 0)) <= int(new[key])}
    return old | raised == new


def is_true_readme(held: str, today: str) -> bool:
    """Whether the text of a README is today's, but for knots that its theorems leave out."""

    def rest(text: str) -> list[str]:
        return NO_CLAIM.sub("", THEOREM.sub("", text)).split()

    return proved_claims(held) <= proved_claims(today) and rest(held) == rest(today)


def is_first_readme(held: str, rows: Sequence[Row]) -> bool:
    """Whether the text is a true README of 0.1.0, which had the whole table in it, with fewer columns."""
    stated = dict(re.findall(r"^\| (\S+) \| (\d{1,9}) \|", held.partition("## All records")[2], re.MULTILINE))
    rows = [replace(row, lower_bound=min(row.lower_bound, int(stated.get(row.knot, 0)))) for row in rows]
    totals = _first_columns(knot_totals(list(csv.DictReader(to_csv(rows).splitlines()))), 4)
    table = {"All records": _first_columns(to_markdown(rows), 7)}
    body = sections(below_published(rows) | {"Totals": totals} | beside_paper(rows) | table)
    for row in rows:
        held = held.replace(f"[{row.spheres}](records/{quote(row.knot)}/{row.spheres}.tsv)", str(row.spheres))
    introduction = held.removesuffix(body).encode()
    return held.endswith(body) and hashlib.sha256(introduction).hexdigest() == FIRST_INTRODUCTION_SHA256


def _first_columns(table: str, count: int) -> str:
    return "".join("|".join(line.split("|")[: count + 1]) + "|\n" for line in table.splitlines())
