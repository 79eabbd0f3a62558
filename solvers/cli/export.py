"""`pearls export`: writes the program as AMPL .nl, and turns a solver's .sol answer into coordinates."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError
from models.storage import write_atomically
from solvers.cli.knots import names_a_file
from solvers.cli.options import SUMMARY, add_options, reading_options
from solvers.cli.output import YES, complain, say, say_json
from solvers.cli.subjects import FREE_RADII_HELP, read_subject

if TYPE_CHECKING:
    from models.necklace import Necklace
    from models.restraints import Restraints

MOST_SPHERES = 500  # the file lists every pair, and is about 20 MB here
STRAY = 1e-4  # a solver may break a bound by its tolerance, but not by more


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="FILE|KNOT",
        help="the start: a necklace, an instance, or a knot (the paper's necklace, or a lattice polygon)",
    )
    parser.add_argument("out", type=Path, metavar="OUT.nl", help="the file to write")
    parser.add_argument(
        "--height",
        type=float,
        metavar="H",
        help="confine the spheres to this height along z; give it again for the .sol",
    )
    parser.add_argument("--free-radii", action="store_true", help=FREE_RADII_HELP)
    parser.add_argument(
        "--rings",
        nargs="+",
        metavar="N,N",
        help="how many points each ring has, in a file of coordinates or a .sol (default: as its bonds show)",
    )
    add_options(parser, "--frame", "--as", json=SUMMARY)
    parser.epilog = (
        "Long steps untie the knot, so solve with: ipopt OUT.nl -AMPL mu_init=1e-4. "
        "To check the answer: pearls export OUT.sol x.tsv && pearls verify x.tsv --knot KNOT"
    )


def run(args: argparse.Namespace) -> int:
    from models.restraints import Restraints

    args.rings = args.rings and ",".join(args.rings)
    answering = args.source.lower().endswith(".sol")
    necklace = (_bring_back if answering else _export)(args, Restraints.of(height=args.height))
    if args.json:
        counts = {"spheres": necklace.spheres, "rings": necklace.rings, "free_radii": necklace.has_radii}
        say_json({"file": args.source, "out": str(args.out), **counts})
    else:
        what = "centres and radii of" if necklace.has_radii else "centres of"
        rings = f" in rings of {', '.join(map(str, necklace.rings))}" if necklace.is_link else ""
        count = f"{necklace.spheres} {necklace.noun}{rings}"
        say(f"wrote the {what if answering else 'program for'} {count} to {args.out}")
    return YES


def _export(args: argparse.Namespace, case: "Restraints") -> "Necklace":
    if args.out.suffix.lower() != ".nl":
        raise InputError(f"the program is written as AMPL .nl, so {args.out} must end in .nl")
    if args.rings and not names_a_file(args.source):
        raise InputError("--rings is for reading a file; a knot has its own rings")

    from models.programs.program import whole_program
    from models.programs.pyomo_model import nl_text
    from models.restraints import centred, height_needed
    from solvers.compare.starts import first_necklace

    subject = read_subject(args.source, reading_options(args), args.free_radii)
    if subject.restraints.keep_on_lattice:
        raise InputError(f"{args.source}: a program that keeps spheres on the lattice cannot be exported")
    case = case if case.height else subject.restraints
    for notice in (*subject.knot.notices, *subject.notices):
        complain(f"{args.source}: {notice}")
    necklace = first_necklace(subject)
    case.require_equal_spheres(necklace.radii)
    if not 4 <= necklace.spheres <= MOST_SPHERES:
        raise InputError(f"the program is exported for 4 to {MOST_SPHERES} spheres, not {necklace.spheres}")
    if not case.has_room_for(case.placed(necklace)):
        raise InputError(
            f"the start needs a height of {height_needed(necklace.points):.9f}, and a solver that squeezed "
            f"it might change the knot; export the necklace that `pearls run --height {case.height}` saves"
        )
    if subject.spheres not in (None, necklace.spheres):
        complain(f"{args.source}: the program's start has {necklace.spheres} spheres, not {subject.spheres}")
    start = necklace if case.height is None else necklace.moved_to(centred(necklace.points))
    write_atomically(args.out, nl_text(whole_program(start, case)))
    return necklace


def _bring_back(args: argparse.Namespace, case: "Restraints") -> "Necklace":
    """Write the answer's balls, with bonds made exact: a solver's tolerance is wider than the checker's."""
    from models.formats import write_necklace
    from models.formats.text import read_bytes
    from models.necklace import TOLERANCE
    from models.programs.answer import answered_necklace, shows_its_rings
    from models.programs.bonds import equalise_bonds, equalise_restrained
    from models.programs.sol_file import parse_sol

    source, text = args.source, read_bytes(args.source).decode(errors="replace")
    try:
        answer = parse_sol(text)
        necklace = answered_necklace(answer, reading_options(args).get("rings"), args.free_radii)
        points, rings, radii = necklace.points, necklace.rings, necklace.radii
        case.require_equal_spheres(radii)
        if abs(points[:, 2]).max() > case.wall + STRAY:
            raise InputError(f"this is no answer to a program with the height {case.height}")
        exact = necklace.moved_to(
            equalise_restrained(points, case, rings) if case.height else equalise_bonds(points, rings, radii)
        )
    except InputError as error:
        raise InputError(f"{source}: {error}") from error
    if not answer.solved:
        complain(f"{source}: the solver does not claim success: {answer.message}")
    if not necklace.bond_error <= TOLERANCE:
        complain(f"{source}: bonds were off by up to {necklace.bond_error:.1e}, and are now exact")
    if not (args.rings or shows_its_rings(necklace)):
        read = f"{len(rings)} rings" if necklace.is_link else "one ring"
        complain(f"{source}: its bonds leave the rings in doubt; if it is not {read}, give --rings")
    write_necklace(exact, args.out)
    return exact
