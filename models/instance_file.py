"""Instances as files: YAML that people write, and the copy in a run's result.json."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from models.errors import InputError
from models.formats import NecklaceReading, ReadingOptions, read_necklace
from models.formats.text import decode, read_bytes
from models.instance import (
    DEFAULT_EFFORT,
    MAX_EFFORT,
    MAX_SEEDS,
    SEED_KINDS,
    AtMost,
    Instance,
    nearest_of,
    positive_number,
    shown,
    whole_number,
)
from models.knot_file import knot_from_code_file, knot_from_file
from models.knots import Knot
from models.knots.notations import READERS, knot_from_form
from models.named_backend import names_a_module
from models.necklace import Necklace
from models.restraints import SIZE_KEYS, Restraints

FORMAT_VERSION = 1
MAX_YAML_CHARACTERS = 50_000  # the parser is slow, and an instance is a dozen lines
WHOLE_KEYS = ("spheres", "random_seed", "workers")
REAL_KEYS = ("effort", "time", *SIZE_KEYS)
OTHER_KEYS = ("version", "knot", "seeds", "method", "backend", "solver_options", "minimise", "conditions")
TRUTH_KEYS = ("keep_on_lattice", "stop_early", "free_radii")
KEYS = (*OTHER_KEYS, *TRUTH_KEYS, *WHOLE_KEYS, *REAL_KEYS)
TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
KNOT_FORMS = (*READERS, "file")
MAX_FRAME = 10**12


def read_instance(path: str | Path, **overrides: Any) -> Instance:
    """Read a YAML instance, or the instance of a result.json. `overrides` are arguments of Instance."""
    path = Path(path)
    text = decode(read_bytes(path), path)
    try:
        fields = _fields(text)
        _check_keys(fields)
        given = {k: v for k, v in fields.items() if v is not None and k not in ("version", *overrides)}
        if "knot" not in given | overrides:
            raise InputError("the key 'knot' is required, as in `knot: 8_1`")
        if isinstance(name := given.get("backend"), str) and names_a_module(name):
            raise InputError(
                f"a file may name an installed backend, but not the module {shown(name)}, since loading that "
                "runs its code; if you trust it, give it with --backend"
            )
        settings = {key: convert(key, value, path.parent) for key, value in given.items()}
        return Instance(**_with_stopping(settings) | overrides)
    except InputError as error:
        raise InputError(f"{path}{' with these options' if overrides else ''}: {error}") from error


def instance_fields(instance: Instance) -> dict[str, Any]:
    """Return an instance in the keys of its file. It needs no other file, and suits any number of cores."""
    knot = instance.knot
    return {
        "version": FORMAT_VERSION,
        "knot": knot.name if knot.is_named else {"pd": [list(crossing) for crossing in knot.pd_code]},
        "spheres": instance.spheres or "fewest",
        "seeds": [s if isinstance(s, str) else necklace_fields(s) for s in instance.seeds],
        "method": instance.method,
        "backend": str(instance.backend),
        "solver_options": dict(instance.solver_options),
        "effort": instance.effort,
        "random_seed": instance.random_seed,
        "time": instance.time,
        **({"stop_early": True} if instance.stops_by_itself else {}),
        **restraint_fields(instance.restraints),
        **({"free_radii": True} if instance.free_radii else {}),
    }


def restraint_fields(restraints: Restraints) -> dict[str, Any]:
    """Return the keys that are not at their defaults. A user's condition is only named, by its label."""
    return {
        **restraints.sizes,
        **({"conditions": [each.label for each in restraints.own]} if restraints.own else {}),
        **({"minimise": restraints.minimise} if restraints.minimise else {}),
        **({"keep_on_lattice": True} if restraints.keep_on_lattice else {}),
    }


def necklace_fields(necklace: Necklace) -> dict[str, Any]:
    """Return the arguments of Necklace as JSON, without those that have their defaults."""
    rings = {"rings": list(necklace.rings)} if necklace.is_link else {}
    radii = {"radii": necklace.ball_radii.tolist()} if necklace.has_radii else {}
    ratio = {} if necklace.bond_ratio == 1 else {"bond_ratio": necklace.bond_ratio}
    return {"points": necklace.points.tolist(), **rings, **radii, **ratio}


def convert(key: str, value: Any, folder: Path) -> Any:
    """Turn a value as written into an argument of Instance, which refuses what could not be converted."""
    if key == "knot":
        return _knot(value, folder)
    if key == "conditions":
        raise InputError(
            f"the conditions {shown(value)} are functions, which a file can name but not hold; give them in "
            "Python, as read_instance(file, conditions=[...])"
        )
    if key == "seeds":
        seeds = value if isinstance(value, list) else [value]
        return seeds if len(seeds) > MAX_SEEDS else [_seed(seed, folder) for seed in seeds]
    if not isinstance(value, str):
        return value
    if key == "spheres" and value.lower() == "fewest":
        return None
    if key in TRUTH_KEYS:
        return TRUTHS.get(value.lower(), value)
    if key in WHOLE_KEYS and re.fullmatch(r"[-+]?[0-9]{1,30}", value):
        return int(value)
    if key in REAL_KEYS and re.fullmatch(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?", value):
        return float(value)
    if key == "spheres":
        raise InputError(f"spheres must be a whole number or 'fewest', not {shown(value)}")
    return value


def _with_stopping(settings: dict[str, Any]) -> dict[str, Any]:
    """Turn `stop_early` into the kind of the effort."""
    stops_early = settings.pop("stop_early", None)
    if not isinstance(stops_early, bool | None):
        raise InputError(f"stop_early must be true or false, not {shown(stops_early)}")
    if stops_early is not None:
        effort = positive_number("effort", settings.get("effort", DEFAULT_EFFORT), MAX_EFFORT)
        settings["effort"] = AtMost(effort) if stops_early else effort
    return settings


def _fields(text: str) -> Mapping[str, Any]:
    if (recorded := _recorded_instance(text)) is not None:
        return recorded
    if len(text) > MAX_YAML_CHARACTERS:
        raise InputError(f"an instance file may hold at most {MAX_YAML_CHARACTERS:,} characters")
    if nested := re.search(rf"(?m)^knot:[ \t]+({'|'.join(KNOT_FORMS)}):[ \t]", text):
        raise InputError(f"YAML needs braces round a second colon, as in `knot: {{{nested[1]}: ...}}`")

    from models.plain_yaml import parse_yaml  # a run of a knot's name needs no YAML

    document = parse_yaml(text)
    if document is not None and not isinstance(document, dict):
        raise InputError("an instance is a list of `key: value` lines, such as `knot: 8_1`")
    return document or {}


def _recorded_instance(text: str) -> Mapping[str, Any] | None:
    """Return the instance inside a result.json, or None if this is another kind of file."""
    try:
        document = json.loads(text)
    except (ValueError, RecursionError):
        return None
    if not isinstance(document, dict) or "format" not in document:
        return None
    if not isinstance(document.get("instance"), dict):
        raise InputError("it was not written by `pearls run`, so it holds no instance to repeat")
    return dict(document["instance"])


def _check_keys(fields: Mapping[str, Any]) -> None:
    version = fields.get("version")
    if version not in (None, FORMAT_VERSION, str(FORMAT_VERSION)):
        raise InputError(f"this pearls reads instances of version {FORMAT_VERSION}, not {shown(version)}")
    for key in fields:
        if key == "seed":
            raise InputError("unknown key 'seed'; did you mean 'random_seed', or 'seeds' for the starts?")
        if key in KNOT_FORMS:
            raise InputError(f"unknown key '{key}'; did you mean `knot: {{{key}: ...}}`?")
        if key not in KEYS:
            raise InputError(f"unknown key {shown(key)}; {nearest_of(key, KEYS)}")


def _knot(value: Any, folder: Path) -> Knot | str:
    if isinstance(value, str):
        return value
    if isinstance(value, list) and re.fullmatch(r"[-+0-9\[\], ]+", text := _as_text(value)):
        return text
    if _is_file_entry(value) and value["file"] is not None:
        return knot_from_file(_path(value["file"], folder), **_options(value))
    if not isinstance(value, dict) or len(value) != 1:
        raise InputError(
            f"knot must be a name, or one of {', '.join(f'{{{form}: ...}}' for form in KNOT_FORMS)}; "
            "a code with commas needs brackets or quotes, and only a file takes a frame"
        )
    [(form, written)] = value.items()
    if form not in KNOT_FORMS:
        raise InputError(f"unknown key {shown(form)} under knot; {nearest_of(form, KNOT_FORMS)}")
    if written is None:
        raise InputError(f"the knot's {form} is empty")
    text = _as_text(written)
    is_file = re.search(r"[A-Za-z/]", text) and os.path.exists(_path(text, folder))  # noqa: PTH110 (long text)
    if is_file or re.fullmatch(r"[\w/.~ -]*\.[A-Za-z]{2,}", text):
        return knot_from_code_file(_path(text, folder), form)
    return knot_from_form(form, text)


def _is_file_entry(value: Any) -> bool:
    return isinstance(value, dict) and "file" in value and set(value) <= {"file", "frame", "as", "rings"}


def _options(entry: Mapping[str, Any]) -> ReadingOptions:
    frame = entry.get("frame")
    if isinstance(frame, str) and re.fullmatch(r"[-+]?[0-9]{1,30}", frame):
        frame = int(frame)
    frame = None if frame is None else whole_number("frame", frame, 1, MAX_FRAME)
    return {"frame": frame, "read_as": entry.get("as"), "rings": entry.get("rings")}


def _as_text(value: Any) -> str:
    """Write nested lists as a user would type them, so that one parser reads flags and files."""
    return f"[{', '.join(map(_as_text, value))}]" if isinstance(value, list) else str(value)


def _seed(value: Any, folder: Path) -> str | Necklace | NecklaceReading:
    if (
        isinstance(value, dict)
        and "points" in value
        and set(value) <= {"points", "rings", "radii", "bond_ratio"}
    ):
        rings = value.get("rings")
        sizes = [convert("spheres", size, folder) for size in rings] if isinstance(rings, list) else rings
        return Necklace(
            value["points"],
            sizes,
            value.get("radii"),
            convert("bond_ratio", value.get("bond_ratio", 1), folder),
        )
    if _is_file_entry(value):
        return read_necklace(_path(value["file"], folder), **_options(value))
    if not isinstance(value, str):
        raise InputError(f"a seed is lattice, torus, a file name or {{points: ...}}, not {shown(value)}")
    if value in SEED_KINDS:
        return value
    if re.fullmatch(r"\w{0,100}", value) and not (folder / value).exists():
        raise InputError(f"the seed {shown(value)} is no file and no kind; {nearest_of(value, SEED_KINDS)}")
    return read_necklace(_path(value, folder))


def _path(value: Any, folder: Path) -> Path:
    if not isinstance(value, str) or "\0" in value:
        raise InputError(f"{shown(value)} is not a file name")
    return folder / (Path.home() / value[2:] if value.startswith("~/") else value)
