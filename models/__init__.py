"""What a necklace is: its measures, its knot, its files and its proof.

The names in `__all__` are public and stay; the modules behind them may change.
"""

# ruff: noqa: F401
import sys
from typing import TYPE_CHECKING

from models.exports import LazyPackage

if TYPE_CHECKING:  # for editors and type checkers; a running program finds the names through `_HOMES`
    from models.conditions.condition import Condition
    from models.conditions.tape import cross, dot, sqrt
    from models.crankshaft import Replay, replay
    from models.errors import InputError, PearlsError
    from models.formats.conversion import convert
    from models.formats.polygon import Reading
    from models.formats.reading import NecklaceReading, read_frames, read_necklace, read_polygon
    from models.formats.writing import write_necklace
    from models.instance import Instance
    from models.instance_file import read_instance
    from models.knots import knot_from_braid, knot_from_pd, knot_from_polygon, parse_knot, prime_names
    from models.knots.identification import Identification, Match, identify, match
    from models.knots.knot import Knot
    from models.md_energy import md_energy
    from models.necklace import Necklace
    from models.proof import RationalAngles, Verdict, refine, to_rational_angles
    from models.proof.optimality import Certificate, certify_optimum
    from models.verification import verify

_HOMES = {
    "models.conditions.condition": ["Condition"],
    "models.conditions.tape": ["cross", "dot", "sqrt"],
    "models.crankshaft": ["Replay", "replay"],
    "models.errors": ["InputError", "PearlsError"],
    "models.formats.conversion": ["convert"],
    "models.formats.polygon": ["Reading"],
    "models.formats.reading": ["NecklaceReading", "read_frames", "read_necklace", "read_polygon"],
    "models.formats.writing": ["write_necklace"],
    "models.instance": ["Instance"],
    "models.instance_file": ["read_instance"],
    "models.knots": ["knot_from_braid", "knot_from_pd", "knot_from_polygon", "parse_knot", "prime_names"],
    "models.knots.identification": ["Identification", "Match", "identify", "match"],
    "models.knots.knot": ["Knot"],
    "models.md_energy": ["md_energy"],
    "models.necklace": ["Necklace"],
    "models.proof": ["RationalAngles", "Verdict", "refine", "to_rational_angles"],
    "models.proof.optimality": ["Certificate", "certify_optimum"],
    "models.verification": ["verify"],
}
__all__ = sorted(name for names in _HOMES.values() for name in names)
sys.modules[__name__].__class__ = LazyPackage
