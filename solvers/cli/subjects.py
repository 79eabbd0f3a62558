"""What `compare` and `export` start from: a knot's name, a file of coordinates, a result, or an instance."""

import argparse
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from models.errors import InputError
from solvers.cli.knots import names_a_file
from solvers.cli.options import CONDITIONS, add_options, condition_options, reading_options
from solvers.cli.output import complain
from solvers.cli.progress import compile_with_notice

if TYPE_CHECKING:
    from models.formats import NecklaceReading
    from models.instance import Instance
    from models.restraints import Restraints
    from solvers.compare.starts import Subject

INSTANCE_SUFFIXES = (".yaml", ".yml")  # a .json file holds coordinates here


def add_problem_options(parser: argparse.ArgumentParser, spheres: str) -> None:
    """Add the options that `read_subject` reads, but those for reading a file. `spheres` is its help."""
    problem = parser.add_argument_group("the problem, over what an instance or a result.json states")
    problem.add_argument("--spheres", type=int, metavar="N", help=spheres)
    problem.add_argument(
        "--free-radii",
        action="store_true",
        help="let the balls differ in size, as they do in a file with radii",
    )
    add_options(problem, *CONDITIONS, "--minimise")


def read_subject(text: str, args: argparse.Namespace) -> "Subject":
    """Read a necklace with its knot, an instance, or else a knot's name, and print what was assumed."""
    from models.formats import read_necklace
    from models.instance import whole_number
    from models.knots import knot_from_polygon, parse_knot
    from models.necklace import MAX_SPHERES
    from solvers.compare.starts import Subject

    options = reading_options(args)
    if not options and not names_a_file(text):
        subject = Subject(parse_knot(text))
    elif not options and text.lower().endswith(INSTANCE_SUFFIXES):
        subject = _from_instance(text)
    else:
        reading = read_necklace(text, **options, bond_ratio=args.bond_ratio)
        knot, stated = knot_from_polygon(reading.necklace), stated_in(text, reading)
        subject = Subject(knot, text, reading.necklace, reading.notices, restraints=stated)
    if subject.restraints.keep_on_lattice:
        raise InputError(f"{text}: only `pearls run` can keep spheres on the lattice")
    subject = replace(
        subject,
        free_radii=args.free_radii
        or subject.free_radii
        or bool(subject.necklace and subject.necklace.has_radii),
        spheres=subject.spheres
        if args.spheres is None
        else whole_number("--spheres", args.spheres, 3, MAX_SPHERES),
        restraints=overridden(subject.restraints, condition_options(args)),
    )
    if subject.free_radii and (words := subject.restraints.words):
        raise InputError(f"{text}: only equal spheres can be held to the {words[0]}, and the radii are free")
    for notice in (*subject.knot.notices, *subject.notices):
        complain(f"{text}: {notice}")
    return subject


def overridden(stated: "Restraints", flags: dict[str, Any]) -> "Restraints":
    """A container is given a size or minimised, so a flag for the one replaces the other too."""
    from models.restraints import Restraints

    kept: dict[str, Any] = {key: size for key, size in stated.sizes.items() if key != flags.get("minimise")}
    return Restraints.of(**kept | {"minimise": None if stated.minimise in flags else stated.minimise} | flags)


def announce_search(instance: "Instance") -> None:
    count = f" of {instance.spheres} spheres" if instance.spheres else ""
    under = f" with {', '.join(instance.restraints.words)}" if instance.restraints.words else ""
    complain(f"{instance.knot.name}: searching for a start{count}{under}")
    compile_with_notice(instance)


def stated_in(file: str, reading: "NecklaceReading") -> "Restraints":
    """Return the bond ratio of a file, and the conditions of a result."""
    from models.claims import claims_of
    from models.formats.text import errors_of
    from models.restraints import Restraints

    with errors_of(file):
        claims = claims_of(reading.result)
        if claims.labels:
            raise InputError(
                f"its condition {claims.labels[0]} is a function, which a file can name but not hold; to "
                "leave it out, give the necklace.tsv beside it"
            )
        minimise = claims.document.get("minimise")
        sized = Restraints(claims.restraints.conditions, reading.necklace.bond_ratio)
        return overridden(sized, {} if minimise is None else {"minimise": minimise})


def _from_instance(file: str) -> "Subject":
    """Take the problem, and the first seed that is a polygon. How the instance would search is left out."""
    from models.instance_file import read_instance
    from solvers.compare.starts import Subject

    instance = read_instance(file)
    seed = next((seed for seed in instance.seeds if not isinstance(seed, str)), None)
    notices = tuple(notice for notice in instance.notices if notice not in instance.knot.notices)
    problem = instance.free_radii, instance.spheres, instance.restraints
    return Subject(instance.knot, file, seed, notices, *problem, is_seed=True)
