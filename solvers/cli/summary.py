"""The text that `run`, `polish` and `lattice` end with."""

import math
import shlex

from models.errors import PearlsError
from models.instance import Instance
from models.knots import Knot
from models.lattice_lengths import LatticeBound
from models.literature import lattice_length, paper_result
from models.necklace import TOLERANCE, Necklace
from models.proof import Verdict, clearance_text
from models.restraints import FREE, height_needed
from solvers.cli.output import complain, labelled, ranges_text, summary_text
from solvers.lattice.shortest import LatticeResult
from solvers.outputs.folder import Saved
from solvers.outputs.report import beats_lattice, proved_lattice_bound
from solvers.polish import Polished
from solvers.records import Record, Store
from solvers.result import Result

Rows = list[tuple[str, str]]
CUT_SHORT = " (interrupted: the best so far)"


def run_summary(result: Result, saved: Saved, record: Record | None) -> str:
    knot, free_radii = result.instance.knot, result.instance.free_radii
    counts = [_count(necklace) for necklace in result.reached]
    is_free = result.instance.restraints == FREE  # the published figures and the records are of that problem
    rows = [
        *_restraints(result),
        *_shape(result.necklace),
        *([] if free_radii else _lattice(knot, result.lattice_length)),
        *([] if free_radii else _lattice_bound(proved_lattice_bound(knot))),
        *_sphere_bound(result.instance, result.necklace, record),
        *_theorem(result),
        *labelled("reached", counts),
        *_miss(result.miss, result.miss_verdict),
        *_unmatched(result),
        *_evidence(result),
        *(_paper(result.instance, result.necklace) if is_free else []),
        *(_record(record, result.necklace, saved) if is_free or beats(result.necklace, record) else []),
        *_proof(knot, result.verdict or result.miss_verdict, result.necklace),
        *labelled("files", map(str, saved.files)),
    ]
    return summary_text(_run_headline(result), rows)


def polish_summary(result: Polished, start: Necklace, saved: Saved, record: Record | None) -> str:
    knot = result.instance.knot
    if result.necklace:
        status = "proved" if result.verdict.proved else "valid, not proved"
        headline = f"{knot.name}: {_count(result.necklace)}, {status}"
    else:
        headline = f"{knot.name}: still a miss at {start.spheres} {(result.miss or start).noun}"
    rows = [
        ("before", f"{_count(start)}, bond error {start.bond_error:.1e}"),
        *_miss(result.miss, result.verdict),
        *_shape(result.necklace),
        *_sphere_bound(result.instance, result.necklace if result.verdict.proved else None, record),
        *_paper(result.instance, result.necklace),
        *_record(record, result.necklace if result.verdict.proved else None, saved),
        *_proof(knot, result.verdict, result.necklace),
        *labelled("files", map(str, saved.files)),
    ]
    return summary_text(headline + (" (interrupted)" if result.interrupted else ""), rows)


def lattice_summary(result: LatticeResult, saved: Saved) -> str:
    knot, sites = result.instance.knot, result.necklace.spheres
    bound = proved_lattice_bound(knot, sites)
    shorter = "a shorter one may exist"
    if bound and bound.exact:
        shorter = "no shorter one exists" if sites == bound.sites else "a shorter one exists"
    rows = [("met", f"in {result.hits} of {result.cycles} annealing cycles; {shorter}")]
    rows += _shape(result.necklace) + _lattice_bound(bound)
    if knot.is_named and (published := lattice_length(knot.name)):
        rows += [("published", f"{published} sites" + ("; this is shorter" if sites < published else ""))]
    rows += [("knot", f"{knot.name} ({result.verdict.match_method})"), ("proof", result.verdict.reason)]
    rows += labelled("files", map(str, saved.files))
    cut = CUT_SHORT if result.interrupted else ""
    return summary_text(f"{knot.name}: {sites} sites on the FCC lattice, proved{cut}", rows)


def stored_record(instance: Instance) -> Record | None:
    """Return the shipped record to compare with. A damaged store does not spoil a run."""
    knot = instance.knot
    try:
        return Store.shipped().of_kind(instance.free_radii).best(knot) if knot.name_is_exact else None
    except PearlsError as error:
        complain(f"no comparison with the stored record: {error}")
        return None


def beats(necklace: Necklace | None, record: Record | None) -> bool:
    return bool(necklace and record and record.is_beaten_by(necklace))


def _run_headline(result: Result) -> str:
    name, asked = result.instance.knot.name, result.instance.spheres
    parts = "balls" if result.instance.free_radii else "spheres"
    if result.instance.height is not None:
        name += f" in the height {result.instance.height}"
    if result.necklace:
        cut = CUT_SHORT if result.interrupted else ""
        if result.instance.keep_on_lattice:
            return f"{name}: {len(result.on_lattice)} of {asked} spheres on the FCC lattice, proved{cut}"
        return f"{name}: {_count(result.necklace)}, proved{cut}"
    if result.unmatched and asked in (None, result.unmatched.spheres):
        found = f"a necklace of {result.unmatched.spheres} {parts} was found"
        return f"{name}: {found}, but it was not shown to tie this knot"
    if asked is not None and asked < result.instance.lower_bound:
        return f"{name}: a necklace of {asked} {parts} is proved not to exist"
    wanted = "a proved necklace" if asked is None else f"a necklace of {asked} {parts}"
    when = "before the run was interrupted" if result.interrupted else "with this effort"
    return f"{name}: {wanted} was not found {when}"


def _count(necklace: Necklace) -> str:
    count = f"{necklace.spheres} {necklace.noun}"
    if math.isinf(necklace.clearance):
        return count
    clearance = 0.0 if abs(necklace.clearance) <= TOLERANCE else necklace.clearance
    return f"{count}, clearance {clearance:.9f}"


def _shape(necklace: Necklace | None) -> Rows:
    rows = [("rings", " + ".join(map(str, necklace.rings)))] if necklace and necklace.is_link else []
    if necklace and necklace.has_radii:
        rows.append(("free radii", f"from {necklace.least_radius:.4f} to {necklace.ball_radii.max():.4f}"))
        if math.isfinite(necklace.clearance):
            rows.append(("margin", f"inversive distance {necklace.inversive_distance:.9f} (1 is touching)"))
    return rows


def _restraints(result: Result) -> Rows:
    restraints, necklace = result.instance.restraints, result.necklace
    if necklace is None or restraints == FREE:
        return []
    if not restraints.keep_on_lattice:
        return [("height used", f"{height_needed(necklace.points):.9f}")]
    rows = [("on the lattice", f"spheres {ranges_text(result.on_lattice)}")]
    clearance = restraints.clearance(necklace)
    return rows if math.isinf(clearance) else [*rows, ("the others", f"clearance {clearance:.9f}")]


def _lattice(knot: Knot, found: int | None) -> Rows:
    published = lattice_length(knot.name) if knot.is_named else None
    if found is None:
        return [("FCC lattice", f"{published} sites (published)")] if published else []
    return [("FCC lattice", f"{found} sites" + (f" (published: {published})" if published else ""))]


def _lattice_bound(bound: LatticeBound | None) -> Rows:
    if bound is None:
        return []
    return [("proved N_L", f"{'exactly' if bound.exact else 'at least'} {bound.sites}")]


def _sphere_bound(instance: Instance, *proved: Necklace | Record | None) -> Rows:
    if instance.free_radii or not instance.knot.is_named:
        return []
    is_exact = any(each and each.spheres == instance.lower_bound for each in proved)
    return [("proved N_P", f"{'exactly' if is_exact else 'at least'} {instance.lower_bound}")]


def _theorem(result: Result) -> Rows:
    claim = "N_P < N_L: this necklace is shorter than every FCC polygon of its knot"
    return [("theorem", claim)] if beats_lattice(result) else []


def _miss(miss: Necklace | None, verdict: Verdict | None) -> Rows:
    if miss is None:
        return []
    measure, needed = f"spheres, least distance {miss.least_distance:.11f}", 2
    if miss.has_radii:
        measure, needed = f"balls, inversive distance {miss.inversive_distance:.11f}", 1
    why = "valid, but not proved" if verdict and verdict.valid else f"a necklace needs {needed}"
    return [("nearest miss", f"{miss.spheres} {measure} ({why})")]


def _unmatched(result: Result) -> Rows:
    if result.unmatched is None:
        return []
    why = "a necklace, but its knot is not known, so it is no result"
    return [("unmatched", f"{_count(result.unmatched)}: {why}")]


def _evidence(result: Result) -> Rows:
    evidence, instance = result.evidence, result.instance
    if evidence is None or not evidence.starts:
        return []
    ends = [
        (evidence.at_best, result.necklace, "this necklace"),
        (evidence.at_miss, result.miss, "the nearest miss"),
    ]
    agreed = ", ".join(f"{starts} ended at {where}" for starts, shown, where in ends if starts and shown)
    lines = [f"of {evidence.starts} independent starts, {agreed}"] if agreed and evidence.starts > 1 else []
    if instance.stops_by_itself and not result.interrupted:
        why = f"after {evidence.quiet} trials without a gain" if evidence.is_settled else "at its limit"
        effort = instance.effort * (1 if evidence.is_settled else 4)
        lines.append(f"it stopped {why}; to search longer, give --effort {effort:g}")
    return labelled("search", lines)


def _paper(instance: Instance, necklace: Necklace | None) -> Rows:
    paper = paper_result(instance.knot.name) if instance.knot.is_named and not instance.free_radii else None
    if paper is None:
        return []
    fewer = paper.spheres - necklace.spheres if necklace else 0
    gain = f"; this has {fewer} fewer" if fewer > 0 else ""
    return [("Klotz 2026", f"{paper.spheres} spheres, clearance {paper.clearance:.9f}{gain}")]


def _record(record: Record | None, necklace: Necklace | None, saved: Saved) -> Rows:
    if record is None or math.isinf(record.clearance):
        return []
    stored = f"{record.spheres} {record.digits.noun}, clearance {record.clearance:.9f}"
    if not beats(necklace, record):
        return [("stored record", stored)]
    command = f"pearls records add {shlex.quote(str(saved.files[0]))}"
    return [("new record", f"this beats the stored {stored}"), ("", f"keep it with: {command}")]


def _proof(knot: Knot, verdict: Verdict | None, necklace: Necklace | None) -> Rows:
    if verdict is None:
        return []
    rows = [("knot", f"{knot.name} ({verdict.match_method})")]
    if necklace is None:
        return rows
    rows.append(("proof", verdict.reason))
    if verdict.clearance_bound is not None and math.isfinite(verdict.clearance_bound):
        rows.append(("", f"its clearance is at least {clearance_text(verdict.clearance_bound, 12)}"))
    return rows
