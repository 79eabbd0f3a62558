"""`pearls export`: writes the program as AMPL .nl, and turns a solver's .sol answer into coordinates."""

import argparse
import re
import shlex
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError
from models.storage import write_atomically
from solvers.cli.knots import names_a_file
from solvers.cli.options import SUMMARY, add_options, condition_options, reading_options
from solvers.cli.output import YES, complain, say, say_json
from solvers.cli.subjects import add_problem_options, announce_search, overridden, read_subject

if TYPE_CHECKING:
    from models.necklace import Necklace
    from models.programs.sol_file import SolFile
    from models.restraints import Restraints

MOST_SPHERES = 500  # the file lists every pair, and is about 20 MB here
SIZES = re.compile(r"[\d,]+")
STRAY = 1e-4  # a solver may break a bound by its tolerance, but not by more


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="FILE|KNOT",
        help="the start: a necklace, an instance, or a knot (the paper's necklace or a lattice polygon; for "
        "another count or conditions, the record or what a search finds); or a solver's .sol, to bring back",
    )
    parser.add_argument("out", metavar="OUT.nl", help="the file to write")
    parser.add_argument("surplus", nargs="*", default=[], help=argparse.SUPPRESS)
    parser.set_defaults(misuse=parser.error)
    add_problem_options(parser, "the count of the program (default: that of the start)")
    parser.add_argument(
        "--rings",
        metavar="N,N",
        help="how many points each ring has, in a file of coordinates or a .sol (default: as its bonds show)",
    )
    add_options(parser, "--frame", "--as", json=SUMMARY)
    parser.epilog = (
        "Long steps untie the knot, so solve with: ipopt OUT.nl -AMPL mu_init=1e-4 bound_relax_factor=0. "
        "To check the answer: pearls export OUT.sol x.tsv && pearls verify x.tsv --knot KNOT. "
        "A .sol takes its rings and conditions from the .nl beside it; without that, give them again."
    )


def run(args: argparse.Namespace) -> int:
    _sort_words(args)
    answering = args.source.lower().endswith(".sol")
    necklace, restraints = (_bring_back if answering else _export)(args)
    if args.json:
        counts = {"spheres": necklace.spheres, "rings": necklace.rings, "free_radii": necklace.has_radii}
        least = {"minimise": restraints.minimise} if restraints.minimise else {}
        say_json({"file": args.source, "out": str(args.out), **counts, **restraints.sizes, **least})
    else:
        what = "centres and radii of" if necklace.has_radii else "centres of"
        rings = f" in rings of {', '.join(map(str, necklace.rings))}" if necklace.is_link else ""
        under = f", with {', '.join(restraints.words)}," if restraints.words else ""
        count = f"{necklace.spheres} {necklace.noun}{rings}{under}"
        say(f"wrote the {what if answering else 'program for'} {count} to {args.out}")
    return YES


def _sort_words(args: argparse.Namespace) -> None:
    """`--rings 6 6` is `--rings 6,6`, so any further words that are numbers belong to it."""
    words = [args.source, args.out, *args.surplus]
    if args.rings and args.surplus:
        args.rings = ",".join([args.rings, *filter(SIZES.fullmatch, words)])
        words = [word for word in words if not SIZES.fullmatch(word)]
    if len(words) != 2:
        args.misuse(f"give one FILE|KNOT and then OUT.nl, not {shlex.join(words)}")
    args.source, args.out = words[0], Path(words[1])


def _export(args: argparse.Namespace) -> "tuple[Necklace, Restraints]":
    if args.out.suffix.lower() != ".nl":
        raise InputError(f"the program is written as AMPL .nl, so {args.out} must end in .nl")
    if args.rings and not names_a_file(args.source):
        raise InputError("--rings is for reading a file; a knot has its own rings")

    from models.programs.answer import with_note
    from models.programs.program import whole_program
    from models.programs.pyomo_model import nl_text
    from solvers.compare.starts import first_necklace

    subject = read_subject(args.source, args)
    _require_count(subject.spheres)
    start, restraints = first_necklace(subject, on_search=announce_search), subject.restraints
    _require_count(start.spheres)
    if missed := _missed(start, restraints, 0.0):
        if subject.necklace is None or subject.is_seed:
            raise InputError(f"no start that meets the conditions was found: the nearest {missed}")
        flags = " ".join(f"--{key.replace('_', '-')} {size}" for key, size in restraints.sizes.items())
        raise InputError(
            f"the start {missed}, and a solver that forced it might change the knot; export the necklace "
            f"that `pearls run {flags}` saves"
        )
    if start.clearance < -STRAY:
        complain(f"{args.source}: the start is a near miss, whose spheres overlap by {-start.clearance:.2g}")
    write_atomically(args.out, with_note(nl_text(whole_program(start, restraints)), start, restraints))
    return start, restraints


def _require_count(spheres: int | None) -> None:
    if spheres is not None and not 4 <= spheres <= MOST_SPHERES:
        raise InputError(f"the program is exported for 4 to {MOST_SPHERES} spheres, not {spheres}")


def _missed(necklace: "Necklace", restraints: "Restraints", leeway: float) -> str | None:
    """Say which condition it misses most, if it misses one by more than `leeway`."""
    if restraints.has_room_for(necklace):
        return None
    worst = max(restraints.built_in, key=lambda each: each.missed_by(necklace))
    if leeway and worst.missed_by(necklace) <= leeway:
        return None
    name, size = worst.name.replace("_", " "), worst.measured(necklace)
    return f"{'has' if worst not in restraints.containers else 'needs'} a {name} of {size:.9f}"


def _bring_back(args: argparse.Namespace) -> "tuple[Necklace, Restraints]":
    """Write the answer's balls, with bonds made exact: a solver's tolerance is wider than the checker's."""
    from models.formats import write_necklace
    from models.formats.text import errors_of, read_bytes
    from models.necklace import TOLERANCE
    from models.programs.answer import Note, answered_necklace, read_note, shows_its_rings
    from models.programs.sol_file import parse_sol

    source, text = args.source, read_bytes(args.source).decode(errors="replace")
    with errors_of(source):
        answer = parse_sol(text)
        note = read_note(Path(source).with_suffix(".nl"), answer) or Note()
        restraints = overridden(note.restraints, condition_options(args))
        rings = reading_options(args).get("rings") or note.rings
        necklace = answered_necklace(answer, rings, args.free_radii or note.free_radii, restraints.bond_ratio)
        if args.spheres not in (None, necklace.spheres):
            raise InputError(f"it has {necklace.spheres} {necklace.noun}, not {args.spheres}")
        exact = _made_exact(necklace, answer, restraints)
    if not answer.solved:
        complain(f"{source}: the solver does not claim success: {answer.message}")
    if not necklace.bond_error <= TOLERANCE:
        complain(f"{source}: bonds were off by up to {necklace.bond_error:.1e}, and are now exact")
    if not (rings or shows_its_rings(necklace)):
        read = f"{len(necklace.rings)} rings" if necklace.is_link else "one ring"
        complain(f"{source}: its bonds leave the rings in doubt; if it is not {read}, give --rings")
    if answer.constraints > exact.spheres * (exact.spheres - 1) // 2 and not restraints.words:
        complain(f"{source}: its program had conditions; to keep them exactly, give them again")
    write_necklace(exact, args.out)
    return exact, restraints


def _made_exact(necklace: "Necklace", answer: "SolFile", restraints: "Restraints") -> "Necklace":
    import numpy as np

    from models.geometry import neighbours
    from models.programs.bonds import equalise_bonds, equalise_restrained

    points, rings = necklace.points, necklace.rings
    restraints.require_equal_spheres(necklace.radii)
    bond = float(np.median(necklace.spacings(neighbours(rings))))
    if answer.solved and abs(bond - necklace.bond) > STRAY:
        raise InputError(
            f"its bonds are {bond:.6g} long, not {necklace.bond:g}; if the program had --bond-ratio "
            f"{bond / 2:.6g}, give that again"
        )
    if missed := _missed(necklace, restraints, STRAY):
        raise InputError(
            f"this is no answer to a program with the {', '.join(restraints.words)}: it {missed}"
        )
    if necklace.has_radii:
        return necklace.moved_to(equalise_bonds(points, rings, necklace.radii))
    return necklace.moved_to(equalise_restrained(restraints.placed(necklace).points, restraints, rings))
