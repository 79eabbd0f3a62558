"""What `compare` and `export` start from: a knot's name, a file of coordinates, or an instance."""

from dataclasses import replace
from typing import TYPE_CHECKING

from solvers.cli.knots import names_a_file

if TYPE_CHECKING:
    from models.formats import ReadingOptions
    from solvers.compare.starts import Subject

INSTANCE_SUFFIXES = (".yaml", ".yml")  # a .json file holds coordinates here
FREE_RADII_HELP = "let the balls differ in size, as they do in a file with radii"


def read_subject(text: str, options: "ReadingOptions | None" = None, free_radii: bool = False) -> "Subject":
    """Read a necklace with its knot, an instance, or else a knot's name. With options, the word is a file."""
    from models.formats import read_necklace
    from models.knots import knot_from_polygon, parse_knot
    from solvers.compare.starts import Subject

    if not options and not names_a_file(text):
        subject = Subject(parse_knot(text))
    elif not options and text.lower().endswith(INSTANCE_SUFFIXES):
        subject = _from_instance(text)
    else:
        reading = read_necklace(text, **(options or {}))
        subject = Subject(knot_from_polygon(reading.necklace), text, reading.necklace, reading.notices)
    has_radii = subject.necklace is not None and subject.necklace.has_radii
    return replace(subject, free_radii=free_radii or subject.free_radii or has_radii)


def _from_instance(file: str) -> "Subject":
    """Take the problem, and the first seed that is a polygon. How the instance would search is left out."""
    from models.instance_file import read_instance
    from solvers.compare.starts import Subject

    instance = read_instance(file)
    seed = next((seed for seed in instance.seeds if not isinstance(seed, str)), None)
    notices = tuple(notice for notice in instance.notices if notice not in instance.knot.notices)
    return Subject(
        instance.knot, file, seed, notices, instance.free_radii, instance.spheres, instance.restraints
    )
