"""What a necklace is: its measures, its knot, its files and its proof.

The names in `__all__` are public and stay; the modules behind them may change.
"""

from typing import TYPE_CHECKING

from models.exports import export_lazily

if TYPE_CHECKING:
    from models.crankshaft import Replay, replay
    from models.errors import InputError, PearlsError
    from models.formats import (
        NecklaceReading,
        Reading,
        convert,
        read_frames,
        read_necklace,
        read_polygon,
        write_necklace,
    )
    from models.instance import Instance
    from models.instance_file import read_instance
    from models.knots import (
        Identification,
        Knot,
        Match,
        identify,
        knot_from_braid,
        knot_from_pd,
        knot_from_polygon,
        match,
        parse_knot,
        prime_names,
    )
    from models.md_energy import md_energy
    from models.necklace import Necklace
    from models.proof import RationalAngles, Verdict, refine, to_rational_angles
    from models.proof.optimality import Certificate, certify_optimum
    from models.verification import verify

__all__ = [
    "Certificate",
    "Identification",
    "InputError",
    "Instance",
    "Knot",
    "Match",
    "Necklace",
    "NecklaceReading",
    "PearlsError",
    "RationalAngles",
    "Reading",
    "Replay",
    "Verdict",
    "certify_optimum",
    "convert",
    "identify",
    "knot_from_braid",
    "knot_from_pd",
    "knot_from_polygon",
    "match",
    "md_energy",
    "parse_knot",
    "prime_names",
    "read_frames",
    "read_instance",
    "read_necklace",
    "read_polygon",
    "refine",
    "replay",
    "to_rational_angles",
    "verify",
    "write_necklace",
]

export_lazily(__name__)
