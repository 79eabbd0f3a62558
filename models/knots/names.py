"""Reading the name of a knot or link, as people write it."""

import difflib
import math
import re
from contextlib import suppress

from models.errors import InputError
from models.knots.catalogue import (
    LINK_CROSSINGS,
    REPEATED_LINKS,
    TABLE_CROSSINGS,
    aliased_primes,
    dt_names,
    link_names,
    prime_names,
    rolfsen_links,
    table_link,
    table_prime,
    torus_prime,
)
from models.knots.codes import require_rings
from models.knots.diagram import MAX_CROSSINGS
from models.knots.knot import UNKNOT_NAME, Knot
from models.knots.notations import READERS, knot_from_code, other_readings
from models.knots.numbering import OTHER_TABLES, numbering_notice

MAX_NAME = 1000  # characters: room for the longest sum within MAX_CROSSINGS
CUT_FOLDER_NAME = 80  # characters of a knot's name that the folder of a run keeps
MIN_SIGNATURE = 9  # characters, as in the trefoil's; a shorter word that Regina can decode is an accident
SLIP = 0.8  # how alike a word must be to a common name for that to be suggested
COMMON_NAMES = {
    "unknot": "0_1",
    "trivial": "0_1",
    "trefoil": "3_1",
    "right-trefoil": "3_1",
    "left-trefoil": "m3_1",
    "figure-eight": "4_1",
    "figure-8": "4_1",
    "cinquefoil": "5_1",
    "pentafoil": "5_1",
    "three-twist": "5_2",
    "stevedore": "6_1",
    "septafoil": "7_1",
    "conway": "11n_34",
    "kinoshita-terasaka": "11n_42",
    "granny": "3_1#3_1",
    "square": "3_1#m3_1",
    "reef": "3_1#m3_1",
    "unlink": "0_1-U-0_1",
    "hopf": "L2a1",
    "solomon": "L4a1",
    "whitehead": "L5a1",
    "borromean": "L6a4",
}
EXAMPLES = "names look like 8_1, m8_1, 11n_34, 3_1#m3_1, T(3,7) or L6a4, and codes like `dt: 4 6 8 2`"

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉−–", "0123456789--")
_TABLE = re.compile(r"k?(\d+)(?:[_.]?([an])[_.]?|[_.])(\d+)")
_TORUS = re.compile(r"(?:t|torus|torusknot|toruslink)[_,]?[(\[]?([+-]?\d+),([+-]?\d+)[)\]]?|t(\d+)-(\d+)")
_MIRROR = re.compile(r"mirror\((.+)\)|mirror\[(.+)\]|mirror(.+)|m(.+)|(.+?)\^?\*|(.+[\d)])m")
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")
_LINK = re.compile(r"l(\d+)_?([an])_?(\d+)|link[(\[](\d+),(a|n)(?:onalternating|lternating),(\d+)[)\]]")
_ROLFSEN = re.compile(r"(\d+)\^(\d+)_(\d+)|(\d+)_(\d+)\^(\d+)")
_KNOTPLOT = re.compile(r"(\d+)\.(\d+)\.(\d+)")  # Rolfsen's name as crossings, rings and number
_DIRECTIONS = re.compile(r"(l\d+[an]\d+)\s*\{[01](?:\s*,\s*[01])*\}", re.IGNORECASE)  # LinkInfo's L6a4{0,1}
_UNION = re.compile(r"-u-|\su\s|⊔", re.IGNORECASE)
# How Knot Atlas, Mathematica and Sage ask for a knot of their own tables.
_PROGRAM = re.compile(r"(?:knot|knotdata|knots\(\)\.from_table)[(\[](.+)[)\]]")
_PLUS = re.compile(r"#|\+(?![\s{]*\d+\s*(?:[,)\]}#*^$]|knot|$))")  # but not the sign in T(+2,+3)
_RUN_SUFFIX = re.compile(r"(.+?)-(?:lattice|energy|polished|height-[0-9.]+|[0-9]+-on-lattice)/?")


def parse_knot(text: str | Knot) -> Knot:
    """Return the knot or link with this name or code. Its `notices` say what the text left open.

    Names look like 8_1, m8_1 for its mirror image, 11n_34, 3_1#m3_1, T(3,7), L6a4 or Borromean.
    A code is a braid word, a PD code, or starts with `dt:`, `gauss:`, `conway:` or `sig:`.
    """
    if isinstance(text, Knot):
        return text
    if not isinstance(text, str):
        raise InputError(f"a knot's name must be text, not {type(text).__name__}; {EXAMPLES}")
    if knot := knot_from_code(text):
        return knot
    try:
        return _named(text)
    except InputError:
        with suppress(InputError):
            if len(text.strip()) >= MIN_SIGNATURE:
                return READERS["sig"](text)
        raise


def _named(text: str) -> Knot:
    if len(text) > MAX_NAME:
        raise InputError(f"a knot's name may have at most {MAX_NAME} characters, not {len(text)}")
    folder = _RUN_SUFFIX.fullmatch(text)
    name = folder[1] if folder else text
    knot = _union(name)
    if "+" in name and len(name) == CUT_FOLDER_NAME:
        knot = knot.noting(
            f"a run's folder is cut at {CUT_FOLDER_NAME} characters, so factors may be missing"
        )
    return knot.noting(f"only the knot was taken from the folder's name {text}") if folder else knot


def _union(text: str) -> Knot:
    parts = [_sum(part) for part in _UNION.split(text)]
    link = Knot.union_of(parts)
    require_rings(link.components, text.strip())
    if link.crossings > MAX_CROSSINGS:
        raise InputError(f"{text.strip()} has {link.crossings} crossings; the limit is {MAX_CROSSINGS}")
    if len(parts) > 1 and re.match(r"\s*mirror\s", text, re.IGNORECASE):
        link = link.noting(f"only the first part was mirrored, which gives {link}")
    return link.noting(*(notice for part in parts for notice in part.notices))


def _sum(text: str) -> Knot:
    terms = [term.strip() for term in _PLUS.split(text)]
    if not all(terms):
        raise InputError(f"a knot's name is missing in {text!r}; {EXAMPLES}")
    parts = [_term(term) for term in terms]
    if any(part.is_link for part in parts):
        if len(parts) > 1:
            raise InputError(
                f"{text.strip()} does not say which rings are joined; give a sum with a link as a PD code "
                "or a braid word"
            )
        return parts[0]
    knot = Knot.sum_of(factor for part in parts for factor in part.factors)
    if len(terms) > 1 and re.match(r"mirror\s", terms[0], re.IGNORECASE):
        knot = knot.noting(f"only the first factor was mirrored, which gives {knot}")
    if not knot.name_is_exact:
        knot = knot.noting(
            f"{knot} can stand for several knots, since its non-invertible factors can be joined in either "
            "direction; a PD code or a braid word fixes one"
        )
    return knot.noting(*(notice for part in parts for notice in part.notices))


def _term(term: str) -> Knot:
    if (undirected := _DIRECTIONS.sub(r"\1", term)) != term:
        return _term(undirected).noting(f"rings have no direction here, so {term} was read as {undirected}")
    word = _plain(term)
    if mirror := _MIRROR.fullmatch(word):
        knot = _unmirrored(next(group for group in mirror.groups() if group), term, "m")
        return knot.mirror().noting(*knot.notices)
    return _unmirrored(word, term, "")


def _plain(term: str) -> str:
    """Drop case, spaces, quotes and LaTeX. A space or subscript between two numbers becomes an underscore."""
    word = re.sub(r"[⁰¹²³⁴-⁹]+", lambda raised: "^" + raised[0].translate(_SUPERSCRIPTS), term.lower())
    word = re.sub(r"(?<=[0-9])(?=[₀-₉])|(?<=[0-9])\s+(?=[0-9])", "_", word).translate(_SUBSCRIPTS)
    return re.sub(r'[\s_-]+(?:knot|link|rings)$|[\s${}\\"]|^knotinfo\.', "", word)


def _unmirrored(word: str, term: str, prefix: str) -> Knot:
    if program := _PROGRAM.fullmatch(word):
        inner = program[1].replace(",nonalternating,", "n").replace(",alternating,", "a")
        knot = _unmirrored(re.sub(r"^(\d+),(\d+)$", r"\1_\2", inner), term, prefix)
        notice = f"the hand of {knot} is KnotInfo's here; other programs may give its mirror image that name"
        return knot if knot == knot.mirror() else knot.noting(notice)
    if (table := _TABLE.fullmatch(word)) and (listed := _table_knot(table)):
        return listed
    if torus := _TORUS.fullmatch(word):
        return _torus(*(int(number) for number in torus.groups() if number))
    if (dotted := _KNOTPLOT.fullmatch(word)) and (
        name := "{}^{}_{}".format(*dotted.groups())
    ) in rolfsen_links():
        word = name
    if link := _table_link(word, term):
        return link
    for common, name in COMMON_NAMES.items():
        if re.sub(r"[-_]|handed|['’]s|(?<!un)(?:knot|link|rings)$", "", word) == common.replace("-", ""):
            knot = parse_knot(name)
            return _in_linkinfos_hand(knot, term) if knot.is_link else knot
    raise InputError(f"unknown knot {term!r}; {_advice(word, term, prefix)}")


def _table_knot(table: re.Match[str]) -> Knot | None:
    """Return the knot of KnotInfo's name, or of a DT name."""
    name = f"{int(table[1])}{table[2] or ''}_{int(table[3])}"
    if name == UNKNOT_NAME:
        return Knot()
    if prime := table_prime(name):
        notices = [numbering_notice(name)] if name in OTHER_TABLES else []
        if re.fullmatch(r"k\d+_\d+", table[0]):
            notices.append(f"K{name} was read as the table's {name}, not as a name in SnapPy's census")
        return Knot((prime,)).noting(*notices)
    if prime := next(iter(aliased_primes(name)), None):
        hand = "" if prime.amphichiral else ", which is taken in KnotInfo's hand"
        return Knot((prime,)).noting(f"{name} is the DT name of {prime.name}{hand}")
    return None


def _table_link(word: str, term: str) -> Knot | None:
    """Return the link of LinkInfo's name, or of Rolfsen's."""
    if found := _LINK.fullmatch(word):
        crossings, family, number = filter(None, found.groups())
        series = f"L{int(crossings)}{family}"
        name = f"{series}{int(number)}"
    elif found := _ROLFSEN.fullmatch(word):
        crossings, rings, number = found.group(1, 2, 3) if found[1] else found.group(4, 6, 5)
        series = f"{int(crossings)}^{int(rings)}_"
        if int(rings) == 1:
            return _unmirrored(f"{crossings}_{number}", term, "")
        name = rolfsen_links().get(f"{series}{int(number)}", "")
    else:
        return None
    if prime := table_link(name):
        if name in REPEATED_LINKS:
            return Knot((prime,)).noting(f"LinkInfo lists one link twice: its {name} is {prime.name}")
        return Knot((prime,)) if word == name.lower() else _in_linkinfos_hand(Knot((prime,)), term)
    known = (each for each in (*link_names(), *rolfsen_links()) if each.startswith(series))
    if names := sorted(known, key=lambda each: (len(each), each)):
        raise InputError(f"unknown link {term!r}; that series runs from {names[0]} to {names[-1]}")
    raise InputError(
        f"unknown link {term!r}; there is no such series in LinkInfo's table, which ends at {LINK_CROSSINGS} "
        "crossings, or in Rolfsen's, which ends at 9; give a braid word or a PD code"
    )


def _in_linkinfos_hand(link: Knot, term: str) -> Knot:
    notice = f"{term} was read in the hand of LinkInfo's {link}; other tables may draw its mirror image"
    return link if link == link.mirror() else link.noting(notice)


def _torus(p: int, q: int) -> Knot:
    components = math.gcd(p, q)
    if components == 0:
        raise InputError("T(0,0) is not a curve; a knot needs coprime p and q")
    require_rings(components, f"T({p},{q})")
    low, high = sorted((abs(p), abs(q)))
    if low < 2:
        return Knot.union_of([Knot()] * components)
    prime = torus_prime(low, high)
    return Knot((prime if p * q > 0 else prime.mirror(),))


def _advice(word: str, term: str, prefix: str) -> str:
    """Say where the table ends if the name lies beyond it, and suggest a name only for a likely slip."""
    if word.startswith("unnamed"):
        return "a knot without a name is given by its code, or by the result.json of its run"
    if table := _TABLE.fullmatch(word):
        crossings, series = int(table[1]), f"{int(table[1])}{table[2] or ''}_"
        if crossings > TABLE_CROSSINGS:
            return f"the table ends at {TABLE_CROSSINGS} crossings, so give a braid word, DT code or PD code"
        if (name := f"{series}{int(table[3])}") in OTHER_TABLES:
            return numbering_notice(name)
        names = [n for n in prime_names(crossings, crossings) if n.startswith(series)] or dt_names(series)
        if names:
            return f"that series runs from {names[0]} to {names[-1]}"
    if triple := re.fullmatch(r"(\d+)[-_,](\d+)[-_,](\d+)", term.lstrip("m")):
        orders = dict.fromkeys(form.format(*triple.groups()) for form in ("{0}^{1}_{2}", "{0}^{2}_{1}"))
        if links := [f"{prefix}{name}" for name in orders if name in rolfsen_links()]:
            return "; ".join([f"as a link of Rolfsen's, write {' or '.join(links)}", *other_readings(term)])
    if near := _slips(word, prefix):
        return f"did you mean {' or '.join(prefix + name for name in near)}?"
    if re.fullmatch(r"[-+0-9\s,;|.:*()]{3,}", term):
        braid = ["a braid word is written in brackets, or after `braid:`"]
        return "; ".join(other_readings(term) + braid)
    return EXAMPLES


def _slips(word: str, prefix: str) -> list[str]:
    """Return the names from which the word differs by its separator, its a or n, or a letter or two."""
    if prefix and re.fullmatch(r"\d{3}", word):
        return []  # m004 and the like are manifolds of SnapPy's census
    digits = word.translate(str.maketrans("lo", "10"))
    if parts := re.fullmatch(r"k?(\d+)[-_.,:/]*([an]?)[-_.,]*(\d*)", digits):
        name = rf"{parts[1]}{parts[2] or '[an]?'}_{parts[3]}" if parts[3] else "[an]?_?".join(parts[1])
        return [known for known in (UNKNOT_NAME, *prime_names()) if re.fullmatch(name, known)]
    return difflib.get_close_matches(word, COMMON_NAMES, n=1, cutoff=SLIP)
