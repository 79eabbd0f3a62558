"""`pearls compare`: the same starts through every backend, or every method."""

import argparse
import itertools
import os
import re
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError
from models.storage import require_writable, write_atomically
from solvers.cli.options import READING, add_options, check_numbers
from solvers.cli.output import INTERRUPTED, NO, YES, complain, say, say_json
from solvers.cli.progress import draw_status
from solvers.cli.subjects import add_problem_options, announce_search, read_subject
from solvers.search.methods import METHOD_NAMES, method_for

if TYPE_CHECKING:
    from solvers.compare.contenders import Contender
    from solvers.compare.starts import Subject
    from solvers.compare.trials import Trial

BACKEND_SECONDS, METHOD_SECONDS = 20.0, 2.0
MOST_SECONDS, MOST_STARTS = 86_400, 10_000
# A method stops itself by CPU time, so its limit on the clock is generous.
STALL_FACTOR, STALL_GRACE = 5, 30.0


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "subjects",
        nargs="*",
        metavar="KNOT|FILE",
        help="knots, links, necklaces or instances (default: the paper's 15 knots)",
    )
    parser.add_argument(
        "--backends",
        nargs="+",
        metavar="NAME",
        help="cyipopt, casadi, pyomo, uno, sqp, a plug-in's name, or module:name (default: all installed)",
    )
    parser.add_argument(
        "--methods",
        nargs="*",
        metavar="NAME",
        help=f"compare methods instead, on one backend: {', '.join(METHOD_NAMES)} (default: all)",
    )
    parser.add_argument(
        "--starts", type=int, default=3, metavar="N", help="for each knot or file (default 3)"
    )
    parser.add_argument(
        "--time",
        type=float,
        metavar="SECONDS",
        help=f"limit of one trial (default {BACKEND_SECONDS:g}, or {METHOD_SECONDS:g} for a method)",
    )
    add_problem_options(
        parser,
        "the count of the starts, or that methods must reach "
        "(default: the paper's, or for methods one below the shortest seed)",
    )
    add_options(parser, "--seed", *READING, out="a new runs/compare-N", json="for each trial")
    parser.epilog = "Exit status: 0 compared, 1 no trial succeeded, 2 bad input, 130 stopped by Ctrl-C."


def run(args: argparse.Namespace) -> int:
    check_numbers(args, starts=MOST_STARTS, time=MOST_SECONDS)

    from models.formats import write_necklace
    from models.literature import PAPER_KNOTS
    from solvers.backends.choice import backend_names
    from solvers.compare.starts import backend_starts, method_starts
    from solvers.compare.trials import run_trials

    backends, after_backends = _split(args.backends or (), backend_names(), "backend")
    methods, after_methods = _split(args.methods or (), METHOD_NAMES, "method")
    words = [*args.subjects, *after_backends, *after_methods]
    subjects = [read_subject(word, args) for word in dict.fromkeys(words or PAPER_KNOTS)]
    subjects = list({(subject.file, subject.knot.name): subject for subject in subjects}.values())
    if args.out:
        require_writable(args.out)
    if args.methods is None:
        contenders = _backend_contenders(backends)
        groups = [backend_starts(subject, args.starts, args.seed, announce_search) for subject in subjects]
        stall = args.time or BACKEND_SECONDS
    else:
        contenders = _method_contenders(methods, backends, subjects, args.time or METHOD_SECONDS)
        groups = [method_starts(subject, args.starts, args.seed, announce_search) for subject in subjects]
        stall = STALL_GRACE + STALL_FACTOR * (args.time or METHOD_SECONDS)
    starts = list(itertools.chain(*groups))
    folder = args.out or _new_folder()

    trials: list[Trial] = []
    try:
        with closing(run_trials(contenders, starts, stall, args.seed)) as running:
            for trial in running:
                for file, necklace in trial.necklaces.items():
                    write_necklace(necklace, folder / file)
                trials.append(trial)
                _show(trial, len(trials), len(starts) * len(contenders), args.json)
    except KeyboardInterrupt:
        if not trials:
            raise
        complain(f"interrupted; saving the {len(trials)} trials that ended")
        _save(trials, folder, args)
        return INTERRUPTED
    _save(trials, folder, args)
    return YES if any(trial.success for trial in trials) else NO


def _backend_contenders(backends: Sequence[str]) -> list["Contender"]:
    from solvers.backends.choice import BACKEND_NAMES, backend_names, get_backend
    from solvers.compare.contenders import BackendContender

    # A plug-in that was asked for and does not work is bad input. Any other backend's failure is its row.
    names = [name if name in BACKEND_NAMES[1:] else get_backend(name).name for name in backends]
    return [BackendContender(name) for name in dict.fromkeys(names or backend_names()[1:])]


def _method_contenders(
    methods: Sequence[str], backends: Sequence[str], subjects: Sequence["Subject"], seconds: float
) -> list["Contender"]:
    """Return the methods named, or else all that work on every subject."""
    from solvers.backends import get_backend
    from solvers.compare.contenders import MethodContender

    if len(backends) > 1:
        raise InputError("--methods compares on one backend; give --backends one name")
    backend = get_backend(backends[0] if backends else "auto")
    if backend.notice:
        complain(backend.notice)
    if least := next(filter(None, (subject.restraints.minimise for subject in subjects)), None):
        raise InputError(f"--methods are timed until they reach a count, so they cannot minimise a {least}")
    kinds = tuple(
        {(each.free_radii, each.restraints): each.instance(spheres=None) for each in subjects}.values()
    )
    contenders: list[Contender] = []
    for name in methods or METHOD_NAMES:
        try:
            for subject in subjects:
                method_for(subject.instance(spheres=None, method=name))
        except InputError as error:
            if methods:
                raise
            complain(f"left out: {error}")
        else:
            contenders.append(MethodContender(name, backend.name, seconds, kinds))
    return contenders


def _split(words: Sequence[str], known: Sequence[str], kind: str) -> tuple[list[str], list[str]]:
    """Tell names, which may be joined by commas, from knots and files."""
    from models.knots import parse_knot

    names, rest = [], []
    for word in words:
        if all(part in known or (kind == "backend" and _is_module(part)) for part in word.split(",")):
            names += word.split(",")
            continue
        if re.fullmatch(r"[^\W\d][\w,-]*", word) and not os.path.lexists(word):
            # a slip in a name, unless it is a knot such as `trefoil`
            try:
                parse_knot(word)
            except InputError:
                raise InputError(f"unknown {kind} {word!r}: choose from {', '.join(known)}") from None
        rest.append(word)
    return list(dict.fromkeys(names)), rest


def _is_module(word: str) -> bool:
    """Whether it has the form `module:name`, and is neither a file nor a knot's code such as `braid:aaa`."""
    from models.knots.notations import READERS

    found = re.fullmatch(r"(.+):[^\W\d][\w.]*", word)
    return bool(found and found[1].lower() not in READERS and not os.path.lexists(word))


def _new_folder() -> Path:
    folder = next(path for n in itertools.count(1) if not (path := Path("runs", f"compare-{n}")).exists())
    require_writable(folder)
    return folder


def _show(trial: "Trial", done: int, total: int, as_json: bool) -> None:
    if as_json:
        say_json(trial.as_json())
    else:
        draw_status(f"{trial.solver}: trial {done} of {total}" if done < total else "")


def _save(trials: Sequence["Trial"], folder: Path, args: argparse.Namespace) -> None:
    from solvers.compare.profile import profile_png
    from solvers.compare.report import csv_text, table

    minimises = any(trial.size is not None for trial in trials)
    kind, aim = (
        "backend",
        "minimises a container, where one is named below" if minimises else "maximises clearance",
    )
    if args.methods is not None:
        kind, aim = "method", f"has {args.time or METHOD_SECONDS:g} s of CPU time to reach the count"
    starts = len({trial.problem for trial in trials})
    summary = table(trials, kind, f"Each {kind} {aim}. Starts: {starts}. Random seed: {args.seed}.")
    write_atomically(folder / "trials.csv", csv_text(trials).encode(errors="backslashreplace"))
    write_atomically(folder / "table.txt", summary + "\n")
    write_atomically(folder / "profile.png", profile_png(trials, kind))
    if not args.json:
        say(f"{summary}\n\nwrote table.txt, trials.csv, profile.png, the starts and the answers to {folder}")
