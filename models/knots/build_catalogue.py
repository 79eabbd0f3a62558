"""Rewrites `catalogue.tsv`, `aliases.tsv` and `links.tsv`: `python -m models.knots.build_catalogue`.

The whole database takes most of a second and hundreds of megabytes to load, so pearls ships an extract.
"""

import json
import re
from collections.abc import Mapping
from importlib.metadata import version
from itertools import product

import database_knotinfo

from models.errors import PearlsError
from models.knots.bracket import bracket, possible_hands
from models.knots.catalogue import ALIASES, LINKS, REPEATED_LINKS, TABLE, alexander_key, bracket_key
from models.knots.codes import pd_diagram
from models.knots.conway import is_drawn, spelled_out
from models.knots.diagram import Diagram
from models.knots.equivalence import seems_chiral
from models.knots.factors import Factor
from models.knots.pairing import same_union
from models.storage import write_atomically

HEADER = """\
# Format 1. An extract of KnotInfo: Table of Knot Invariants, by C. Livingston and A. H. Moore,
# from the package database-knotinfo {version} (GPL). Written by models.knots.build_catalogue.
"""
TABLE_COLUMNS = """\
# Columns: name; hash of the Alexander polynomial; a if amphichiral, i if invertible; lower bound on the
# stick number; ropelength; hyperbolic volume to one decimal; arc index; Regina's signature of KnotInfo's
# pd_notation, with hand and direction kept.
"""
ALIAS_COLUMNS = "# Columns: name; its DT name, or its Conway notation if pearls cannot draw that.\n"
LINK_HEADER = """\
# Format 1. An extract of LinkInfo: Table of Link Invariants, by C. Livingston and A. H. Moore,
# from the package database-knotinfo {version} (GPL). Written by models.knots.build_catalogue.
# Columns: name; hash of the Kauffman bracket; a if we proved it amphichiral; rings; Rolfsen's name;
# Regina's signature of the PD code of LinkInfo's first orientation, with the hand kept.
"""
SYMMETRIES = {
    "chiral": "",
    "reversible": "i",
    "negative amphicheiral": "a",
    "positive amphicheiral": "a",
    "fully amphicheiral": "ai",
}


def source_knots() -> list[Mapping[str, str]]:
    """Return KnotInfo's prime knots, without its row of titles and the unknot."""
    return [knot for knot in database_knotinfo.link_list() if knot["pd_notation"].startswith("[")]


def table_line(knot: Mapping[str, str]) -> str:
    diagram = pd_diagram(json.loads(knot["pd_notation"]))
    fields = (
        knot["name"],
        alexander_key(diagram.alexander),
        SYMMETRIES[knot["symmetry_type"].strip()],
        re.findall(r"\d+", knot["polygon_index"])[0],  # a value, or the lower end of a range
        knot["ropelength"].strip(),
        f"{float(knot['volume']):.1f}",
        knot["arc_index"].strip(),
        diagram.link().sig(False, False, False),
    )
    return "\t".join(fields) + "\n"


def alias_lines(knot: Mapping[str, str]) -> str:
    conway = spelled_out(knot["conway_notation"])
    aliases = [knot["dt_name"]] * (knot["dt_name"] != knot["name"]) + [conway] * (not is_drawn(conway))
    return "".join(f"{knot['name']}\t{alias}\n" for alias in aliases)


def source_links() -> list[Mapping[str, str]]:
    """Return LinkInfo's prime links, each in the first of its orientations."""
    rows = database_knotinfo.link_list(proper_links=True)
    return [link for link in rows if re.search(r"\{0(,0)*\}$", link["name"])]


def link_line(link: Mapping[str, str]) -> str:
    diagram = pd_diagram(link["pd_notation_vector"])
    fields = (
        link["name_unoriented"],
        bracket_key(bracket(diagram) or ()),
        "a" * is_amphichiral(diagram),
        str(diagram.components),
        link["rolfsen_name"].strip(),
        diagram.link().sig(False, False, False),
    )
    return "\t".join(fields) + "\n"


def is_amphichiral(diagram: Diagram) -> bool:
    """Whether a link without directions is its mirror image, which LinkInfo does not say.

    A yes is proved. So is a no by the polynomials; where they fail, it rests on the hyperbolic structure.
    """
    mirror = diagram.mirror()
    if -1 not in possible_hands(diagram, diagram) or _homflys(diagram) != _homflys(mirror):
        return False
    sameness = same_union([(Factor(diagram),)], [(Factor(mirror),)])
    if sameness and 1 in sameness.hands:
        return True
    if not seems_chiral(diagram):
        raise PearlsError(f"cannot tell whether {diagram.pd_code} is amphichiral")
    return False


def _homflys(diagram: Diagram) -> list[str]:
    """Return the HOMFLY polynomial for each way to direct the rings."""
    polynomials = []
    for turns in product((False, True), repeat=diagram.components):
        link = diagram.link()
        for ring in (ring for ring, turn in enumerate(turns) if turn):
            link.reverse(link.component(ring))
        polynomials.append(str(link.homflyAZ()))
    return sorted(polynomials)


if __name__ == "__main__":
    header = HEADER.format(version=version("database-knotinfo"))
    knots = source_knots()
    write_atomically(TABLE, header + TABLE_COLUMNS + "".join(map(table_line, knots)))
    write_atomically(ALIASES, header + ALIAS_COLUMNS + "".join(map(alias_lines, knots)))
    header = LINK_HEADER.format(version=version("database-knotinfo"))
    links = (link for link in source_links() if link["name_unoriented"] not in REPEATED_LINKS)
    write_atomically(LINKS, header + "".join(map(link_line, links)))
