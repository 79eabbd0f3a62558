"""A result as JSON: the short form that `--json` prints, and result.json, which can repeat the run."""

import json
import math
import platform
from contextlib import suppress
from dataclasses import asdict, dataclass
from typing import Any

from models.crankshaft import Moves
from models.errors import PearlsError
from models.geometry import Points
from models.history import KEY, History, history_fields
from models.installed import installed_version
from models.instance import Instance
from models.instance_file import instance_fields, necklace_fields, restraint_fields
from models.knots import Knot
from models.lattice_lengths import LatticeBound
from models.necklace import Necklace
from models.proof import Verdict
from models.restraints import FREE, Restraints
from models.version import __version__
from solvers.backends import load_backend
from solvers.lattice.shortest import LatticeResult
from solvers.polish import Polished
from solvers.records import Store
from solvers.records.table import lattice_bound
from solvers.result import Result

FORMAT = "pearls-result"
FORMAT_VERSION = 1
LIBRARIES = ("numpy", "scipy", "numba", "regina", "pyknotid", "python-flint")


@dataclass(frozen=True)
class Report:
    """Everything that goes into an output folder."""

    knot: Knot
    fields: dict[str, Any]  # what was found
    provenance: dict[str, Any]  # how to find it again
    necklace: Necklace | None
    verdict: Verdict | None  # of the necklace, or else of the miss
    miss: Necklace | None
    reached: tuple[Necklace, ...] = ()  # the proved necklaces with more spheres, the smallest last
    path: tuple[Points, ...] = ()
    moves: Moves | None = None
    restraints: Restraints = FREE
    unmatched: Necklace | None = None
    history: History | None = None  # of the necklace, or else of the miss
    reached_history: History | None = None

    def to_json(self, files: list[str]) -> str:
        answer = self.necklace or self.miss
        document = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            **self.fields,
            "files": files,
            **self.provenance,
            **(necklace_fields(answer) if answer else {"points": None}),
            **({} if self.history is None else {KEY: history_fields(self.history)}),
        }
        lines = (f" {json.dumps(k)}: {json.dumps(v, allow_nan=False)}" for k, v in document.items())
        return "{\n" + ",\n".join(lines) + "\n}\n"


def run_report(result: Result) -> Report:
    instance, verdict = result.instance, result.verdict or result.miss_verdict
    fields = _answer_fields(instance, result.necklace, result.miss, verdict) | {
        "lattice_length": result.lattice_length if _meets_lattice(instance) else None,
        **_bound_fields(proved_lattice_bound(instance.knot) if _meets_lattice(instance) else None),
        "beats_lattice": beats_lattice(result),
        "reached": [_measures(necklace) for necklace in result.reached],
        "miss": _measures(result.miss) if result.miss else None,
        "unmatched": _measures(result.unmatched) if result.unmatched else None,
        "evidence": result.evidence and asdict(result.evidence) | {"settled": result.evidence.is_settled},
        **_pin_fields(result),
        "interrupted": result.interrupted,
    }
    provenance = {"command": "run", "instance": instance_fields(instance), **_versions(result.backend)}
    reached = tuple(each for each in result.reached if each != result.necklace)
    return Report(
        instance.knot,
        fields,
        provenance,
        result.necklace,
        verdict,
        result.miss,
        reached,
        result.path,
        result.moves,
        instance.restraints,
        result.unmatched,
        result.history if result.necklace else result.miss_history,
        None if result.necklace else result.history,
    )


def polish_report(result: Polished, file: str) -> Report:
    instance = result.instance
    [start] = [seed for seed in instance.seeds if isinstance(seed, Necklace)]
    fields = {
        "file": file,
        **_answer_fields(instance, result.necklace, result.miss, result.verdict),
        "clearance_before": _finite(start.clearance),
        "interrupted": result.interrupted,
    }
    options = {"backend": instance.backend, "time": instance.time, "random_seed": instance.random_seed}
    provenance = {
        "command": "polish",
        "options": options,
        **_versions(result.backend),
        "start": start.points.tolist(),
        **{f"start_{key}": value for key, value in necklace_fields(start).items() if key != "points"},
    }
    return Report(
        instance.knot,
        fields,
        provenance,
        result.necklace,
        result.verdict,
        result.miss,
        restraints=instance.restraints,
        history=result.history,
    )


def lattice_report(result: LatticeResult) -> Report:
    instance = result.instance
    fields = _answer_fields(instance, result.necklace, None, result.verdict) | {
        "lattice_length": result.necklace.spheres,
        **_bound_fields(proved_lattice_bound(instance.knot, result.necklace.spheres)),
        "interrupted": result.interrupted,
    }
    options = {"effort": instance.effort, "time": instance.time, "random_seed": instance.random_seed}
    provenance = {"command": "lattice", "options": options, **_versions(None)}
    return Report(
        instance.knot, fields, provenance, result.necklace, result.verdict, None, history=result.history
    )


def proved_lattice_bound(knot: Knot, proved_sites: int | None = None) -> LatticeBound | None:
    """Return what the shipped results prove of N_L, with a proved polygon of `proved_sites` if there is one.

    It is None for an unnamed knot. A damaged shipped file costs the claim, and not the run's result.
    """
    bound = None
    if knot.is_named:
        with suppress(PearlsError):
            bound = lattice_bound(knot, proved_sites)
            if witness := Store.shipped().witness(knot):
                bound = lattice_bound(knot, proved_sites, witness.spheres)
    return bound


def beats_lattice(result: Result) -> bool | None:
    """Whether the run's own necklace proves that N_P < N_L; None if nothing is known of N_L."""
    bound, necklace = proved_lattice_bound(result.instance.knot), result.necklace
    if bound is None or result.instance.free_radii or not _meets_lattice(result.instance):
        return None
    return bool(necklace and result.verdict and result.verdict.proved and necklace.spheres < bound.sites)


def _meets_lattice(instance: Instance) -> bool:
    """Whether the problem is one that lattice polygons answer too, so that their figures bear on it."""
    return set(instance.restraints.sizes) <= {"height"} and not (instance.conditions or instance.minimise)


def _bound_fields(bound: LatticeBound | None) -> dict[str, Any]:
    sites, exact = bound or (None, None)
    return {"lattice_lower_bound": sites, "lattice_exact": exact}


def _pin_fields(result: Result) -> dict[str, Any]:
    restraints, necklace = result.instance.restraints, result.necklace
    if not restraints.keep_on_lattice:
        return {}
    return {
        "on_lattice": len(result.on_lattice) if necklace else None,
        "on_lattice_spheres": list(result.on_lattice),
        "free_clearance": _finite(restraints.clearance(necklace)) if necklace else None,
    }


def _answer_fields(
    instance: Instance, necklace: Necklace | None, miss: Necklace | None, verdict: Verdict | None
) -> dict[str, Any]:
    """Describe the necklace or, without one, the miss. A miss is never called valid or proved."""
    knot, answer = instance.knot, necklace or miss
    proved = bool(necklace and verdict and verdict.proved)
    return {
        "knot": knot.name if knot.is_named else None,
        **(
            _measures(answer)
            if answer
            else dict.fromkeys(("spheres", "rings", "clearance", "least_distance"))
        ),
        "free_radii": instance.free_radii,
        "bond_error": answer.bond_error if answer else None,
        "valid": necklace is not None,
        "proved": proved,
        "clearance_bound": _finite(verdict.clearance_bound) if verdict and proved else None,
        "lower_bound": instance.lower_bound,
        "exact": bool(
            proved and necklace and necklace.spheres == instance.lower_bound and not instance.minimise
        ),
        "knot_method": verdict.match_method if verdict else None,
        **_condition_fields(instance, None if necklace else miss, verdict if proved else None),
    }


def _condition_fields(instance: Instance, miss: Necklace | None, proof: Verdict | None) -> dict[str, Any]:
    """A container that was minimised has the size that is proved. `missed` goes by each condition's unit."""
    restraints, name = instance.restraints, instance.minimise
    fields = {key: value for key, value in restraint_fields(restraints).items() if key != "keep_on_lattice"}
    if name:
        fields[name] = proof and getattr(proof, name)
    if restraints.conditions:
        missed = restraints.missed(miss) if miss else []
        fields["missed"] = {
            (c.label if c in restraints.own else c.name): _finite(c.missed_by(miss)) for c in missed if miss
        }
    return fields


def _measures(necklace: Necklace) -> dict[str, Any]:
    balls = {"inversive_distance": _finite(necklace.inversive_distance)} if necklace.has_radii else {}
    return {
        "spheres": necklace.spheres,
        "rings": list(necklace.rings),
        "clearance": _finite(necklace.clearance),
        "least_distance": _finite(necklace.least_distance),
        **balls,
    }


def _finite(value: float | None) -> float | None:
    """JSON has no infinity, which is a triangle's clearance."""
    return value if value is not None and math.isfinite(value) else None


def _versions(backend: str | None) -> dict[str, Any]:
    versions = {"pearls": __version__, "python": platform.python_version()}
    versions |= {library: installed_version(library) for library in LIBRARIES}
    return {
        "backend": backend,
        "versions": versions | ({"backend": load_backend(backend).version()} if backend else {}),
        "platform": f"{platform.system()} {platform.machine()}",
    }
