"""The options that several commands share, and the check of their numbers."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from models.formats import ReadingOptions


def _size(text: str) -> float | str:
    """Leave what is no number for the check of the conditions, whose message gives the range."""
    try:
        return float(text)
    except ValueError:
        return text


SHARED: dict[str, dict[str, Any]] = {
    "--effort": {"type": float, "default": 1.0, "metavar": "X", "help": "how much to search (default 1)"},
    "--seed": {"type": int, "default": 0, "metavar": "N", "help": "the random seed (default 0)"},
    "--workers": {"type": int, "metavar": "N", "help": "cores to use (default: all)"},
    "--frame": {"type": int, "metavar": "N", "help": "read this frame of a trajectory, from 1"},
    "--as": {
        "dest": "read_as",
        "choices": ("ring", "link", "frames", "chain"),
        "help": "how the points form rings, where a file leaves that open; a chain is closed outward",
    },
    "--rings": {"metavar": "N,N", "help": "how many points each ring has, as in 10,8"},
    "--store": {"type": Path, "metavar": "DIR", "help": "the record store (default: results)"},
    "--bond-ratio": {"type": _size, "metavar": "R", "help": "bonds are 2R long, for R from 0.7 to 1.4"},
    "--least-angle": {"type": _size, "metavar": "A", "help": "each centre's bonds enclose A degrees or more"},
    "--cavity": {"type": _size, "metavar": "D", "help": "the whole spheres lie in a ball of diameter D"},
    "--tube": {"type": _size, "metavar": "D", "help": "they lie in a cylinder along z of diameter D"},
    "--height": {"type": _size, "metavar": "H", "help": "they lie between two planes H apart along z"},
    "--minimise": {
        "choices": ("cavity", "tube", "height"),
        "help": "make this container smallest, in place of the most clearance",
    },
}
CONDITIONS = ("--bond-ratio", "--least-angle", "--cavity", "--tube", "--height")
READING = ("--frame", "--as", "--rings")  # of every command that reads coordinates
BACKEND_HELP = "auto (default), cyipopt, casadi, pyomo, uno, sqp, an installed plug-in, or module:name"
SUMMARY = "instead of the summary"


def add_options(parser: argparse._ActionsContainer, *flags: str, out: str = "", json: str = "") -> None:
    """Add these shared flags. `out` names the default folder of --out, and `json` ends the help of --json."""
    for flag in flags:
        parser.add_argument(flag, **SHARED[flag])
    if out:
        parser.add_argument("--out", type=Path, metavar="DIR", help=f"where to save (default: {out})")
    if json:
        parser.add_argument("--json", action="store_true", help=f"print one JSON object {json}")


def reading_options(args: argparse.Namespace) -> "ReadingOptions":
    """Return those of the flags in `READING` that were given, as the keywords of a reader."""
    from models.formats.layout import ring_sizes

    options: ReadingOptions = {}
    if args.frame is not None:
        options["frame"] = args.frame
    if args.read_as is not None:
        options["read_as"] = args.read_as
    if args.rings is not None:
        options["rings"] = ring_sizes(args.rings)
    return options


def condition_options(args: argparse.Namespace) -> dict[str, Any]:
    """Return those of `CONDITIONS` and --minimise that were given, as the keywords of `Restraints.of`."""
    keys = (flag[2:].replace("-", "_") for flag in (*CONDITIONS, "--minimise"))
    return {key: getattr(args, key) for key in keys if getattr(args, key, None) is not None}


def check_numbers(args: argparse.Namespace, **most: int) -> None:
    """Refuse a number that is out of range. `most` gives the limits of the command's own options."""
    if all(getattr(args, name, None) is None for name in ("effort", "time", "seed", "workers", *most)):
        return

    from models import instance

    usual = {"effort": instance.MAX_EFFORT, "time": instance.MAX_SECONDS}
    usual |= {"seed": instance.MAX_RANDOM_SEED, "workers": instance.MAX_WORKERS}
    for name, limit in (usual | most).items():
        value = getattr(args, name, None)
        if isinstance(value, float):
            instance.positive_number(f"--{name}", value, limit)
        elif value is not None:
            instance.whole_number(f"--{name}", value, 0 if name == "seed" else 1, int(limit))
