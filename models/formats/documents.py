"""Points in JSON: a list of rows, or an object that holds one."""

import json
import re
from dataclasses import replace
from typing import Any

import numpy as np

from models.formats.arrays import array_points, joined, with_radii, with_sizes
from models.formats.foreign import refuse_pd_rows
from models.formats.parsed import Fault, Mark, Parsed, quote
from models.formats.polygon import Reading
from models.formats.radii import radius_column
from models.formats.ratio import RATIO_KEY, stated_ratio
from models.geometry import Points
from models.necklace import Radii

POLYGON_FORMAT, PATH_FORMAT, VERSION = "pearls-polygon", "pearls-path", 1
RESULT_FORMAT = "pearls-result"
WIDE_VERSION = 2  # with rings or radii, which a reader of version 1 would overlook
RATIO_VERSION = 3  # with a bond ratio or open ends, which a reader of version 2 would overlook
RING_KEYS = ("rings", "components")
POINT_KEYS = ("points", "coordinates", "coords", "vertices", "positions", "centres", "centers", "xyz")
_ASIDE = re.compile(r"^[ \t]*+(?:```|//|#).*", re.MULTILINE)  # a comment, or the fence round pasted code
_OBJECT_START = re.compile(r'\s*(?:\[\s*)?\{\s*"')


def load_document(text: str) -> Any:
    """Return the JSON object, or list of objects, in `text`; None if it does not start like one.

    Bare lists are left to the reader of brackets, which can name the line of a bad point.
    """
    text = _ASIDE.sub("", text)
    if not _OBJECT_START.match(text):
        return None
    try:
        return json.loads(text, object_pairs_hook=_unique_keys)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":
            raise Fault("more follows the JSON document; keep one polygon in a file", error.lineno) from None
        raise Fault(f"the JSON is broken or cut off: {error.msg}", error.lineno) from None
    except (RecursionError, ValueError):
        raise Fault("the JSON is nested too deeply or holds a number that is too long") from None


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = {}
    for key, value in pairs:
        if key in fields:
            raise Fault(f"the JSON key {quote(key)} appears twice")
        fields[key] = value
    return fields


def require_known_version(document: dict[str, Any], newest: int = VERSION) -> None:
    if not any(document.get("version") in (known, str(known)) for known in range(1, newest + 1)):
        found = quote(str(document.get("version")))
        raise Fault(
            f"the format version is {found}, and this pearls reads up to version {newest}; upgrade it"
        )


def version_for(polygon: Reading) -> int:
    if polygon.has_ratio or polygon.is_open:
        return RATIO_VERSION
    return WIDE_VERSION if polygon.is_link or polygon.radii is not None else VERSION


def document_fields(polygon: Reading) -> dict[str, Any]:
    """Return what describes a polygon from version 2 on."""
    radii = {} if polygon.radii is None else {"radii": polygon.radii.tolist()}
    return {
        **({RATIO_KEY: polygon.bond_ratio} if polygon.has_ratio else {}),
        **({"closed": False} if polygon.is_open else {}),
        "rings": list(polygon.rings),
        "free_radii": bool(radii),
        **radii,
        "points": polygon.points.tolist(),
    }


def document_points(document: Any) -> Parsed:
    if isinstance(document, list):
        return _points(document)
    fields = {key.lower(): value for key, value in document.items()}
    if is_ours := document.get("format") == POLYGON_FORMAT:
        require_known_version(document, RATIO_VERSION)
    if is_result := document.get("format") == RESULT_FORMAT:
        require_known_version(document)
    parsed = replace(_coordinates(fields), result=document if is_result else None)
    if isinstance(rings := fields.get("rings"), list) and not _holds_rings(rings):
        parsed = with_sizes(parsed, rings)
    elif type(rings) is int and rings != len(parsed.starts) + 1:
        raise Fault(f'"rings" is {rings}, but must list how many points each ring has')
    elif is_ours and not parsed.starts:
        parsed = replace(parsed, mark=Mark.CLOSED)
    if fields.get("closed") is False:
        parsed = replace(parsed, opened=frozenset(range(len(parsed.sizes))))
    lists = {key: value for key, value in fields.items() if isinstance(value, list)}
    lists |= {key: [value] for key, value in fields.items() if type(value) in (int, float) and key != "r"}
    if sizes := radius_column(list(lists)):
        values = list(lists.values())[sizes[0]]
        flat = [each for value in values for each in (value if isinstance(value, list) else [value])]
        parsed = with_radii(parsed, sizes[1] * _radii(flat))
    if fields.get("free_radii") is True and parsed.radii is None:
        raise Fault('"free_radii" is true, but the list "radii" is missing')
    ratio = stated_ratio(fields.get(RATIO_KEY)) or parsed.bond_ratio
    return replace(parsed, is_free=fields.get("free_radii") is True, bond_ratio=ratio)


def _coordinates(fields: dict[str, Any]) -> Parsed:
    keys = [key for key in POINT_KEYS if isinstance(fields.get(key), list)]
    keys += [key for key in RING_KEYS if _holds_rings(fields.get(key))]
    if len(keys) > 1:
        raise Fault(f"the JSON has both {quote(keys[0])} and {quote(keys[1])}; keep one")
    if keys:
        return _points(fields[keys[0]], Mark.CLOSED if keys[0] in RING_KEYS else Mark.LISTS)
    if all(isinstance(fields.get(axis), list) for axis in "xyz"):
        if len({len(fields[axis]) for axis in "xyz"}) > 1:
            raise Fault("the lists x, y and z differ in length")
        return Parsed(json_rows([list(row) for row in zip(*(fields[axis] for axis in "xyz"), strict=True)]))
    raise Fault('the JSON holds no coordinates: expected "points", a list of [x, y, z]')


def _holds_rings(value: Any) -> bool:
    """Whether this is a list of lists of points, or of objects that each hold one."""
    first = value[0] if isinstance(value, list) and value else None
    if isinstance(first, dict):
        return any(isinstance(first.get(key), list) for key in POINT_KEYS)
    return isinstance(first, list) and bool(first) and isinstance(first[0], list | dict)


def _points(rows: list[Any], mark: Mark = Mark.LISTS) -> Parsed:
    if not _holds_rings(rows):
        return _ring(rows)
    rings = []
    for number, ring in enumerate(rows, 1):
        try:
            rings.append(_ring(ring) if not isinstance(ring, dict) else _ring_object(ring))
        except Fault as fault:
            raise Fault(f"list {number}: {fault}") from None
    return joined(rings, mark) if len(rings) > 1 else rings[0]


def _ring_object(fields: dict[str, Any]) -> Parsed:
    """Read one ring among several. One with a knot's name or a time is a polygon in its own right."""
    if {"knot", "frame", "time", "step", *RING_KEYS} & {key.lower() for key in fields}:
        raise Fault("the JSON is a list of polygons; keep one in a file, outside any list")
    return document_points({key: value for key, value in fields.items() if not _holds_rings(value)})


def _ring(rows: Any) -> Parsed:
    parsed = array_points(json_rows(rows))
    names = [name for row in rows if isinstance(row, dict) for name in row]
    if sizes := radius_column(names := list(dict.fromkeys(names))):
        values = [row.get(names[sizes[0]]) if isinstance(row, dict) else None for row in rows]
        parsed = with_radii(parsed, sizes[1] * _radii(values))
    for name in {"ring", "component", "chain", "mol", "molecule"} & set(names):
        if len({str(row.get(name)) for row in rows if isinstance(row, dict)}) > 1:
            raise Fault(f'the points differ in {quote(name)}; list each ring by itself, under "rings"')
    return parsed


def _radii(values: list[Any]) -> Radii:
    for number, value in enumerate(values, 1):
        if value is None:
            raise Fault(f"point {number}: the radius is missing")
    return np.array([_json_number(value, number) for number, value in enumerate(values, 1)])


def json_rows(rows: Any) -> Points:
    """Return a list of equally long lists of numbers, or of objects with x, y and z, as an array."""
    if not isinstance(rows, list) or not rows:
        raise Fault("expected a list of points, and found none")
    table = [_json_row(row, number) for number, row in enumerate(rows, 1)]
    if len(set(map(len, table))) == 1:
        refuse_pd_rows(np.array(table))
    width = max(map(len, table)) if len(table) == 3 else 4 if len(table[0]) == len(table[-1]) == 4 else 3
    for number, row in enumerate(table, 1):
        if len(row) != width:
            raise Fault(f"point {number} has {len(row)} numbers, not {width}")
    return np.array(table)


def _json_row(row: Any, number: int) -> list[float]:
    if isinstance(row, dict):
        fields = {key.lower(): value for key, value in row.items()}
        row = [fields.get(axis) for axis in "xyz"]
    if not isinstance(row, list):
        raise Fault(f"point {number} is {quote(json.dumps(row))}, not a list [x, y, z]")
    return [_json_number(value, number) for value in row]


def _json_number(value: Any, point: int) -> float:
    if isinstance(value, list):
        raise Fault("the points are nested in further lists; keep one knot or link in a file")
    try:
        return float(str(value))  # by way of text, so that true is refused and "1.5" is not
    except ValueError:
        raise Fault(f"point {point}: {quote(json.dumps(value))} is not a number") from None
