"""The text that `run`, `polish` and `lattice` end with."""

import math
import shlex
from dataclasses import replace

from models.errors import PearlsError
from models.instance import Instance
from models.knots import Knot
from models.lattice_lengths import LatticeBound
from models.literature import lattice_length, paper_result
from models.necklace import TOLERANCE, Necklace
from models.proof import Verdict, clearance_text
from models.restraints import FREE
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
    is_plain = not free_radii and (is_free or result.instance.keep_on_lattice)
    rows = [
        *_pins(result),
        *_conditions(result.instance, result.necklace),
        *_shape(result.necklace),
        *(_lattice(knot, result.lattice_length) if is_plain else []),
        *(_lattice_bound(proved_lattice_bound(knot)) if is_plain else []),
        *_sphere_bound(result.instance, result.necklace, record),
        *(_theorem(result) if is_plain else []),
        *labelled("reached", counts),
        *_miss(result.instance, result.miss, result.miss_verdict),
        *_unmatched(result),
        *_evidence(result),
        *_paper(result.instance, result.necklace),
        *_record(result.instance, record, result.necklace, saved),
        *_proof(knot, result.verdict or result.miss_verdict, result.necklace),
        *labelled("files", map(str, saved.files)),
    ]
    return summary_text(_run_headline(result), rows)


def polish_summary(result: Polished, start: Necklace, saved: Saved, record: Record | None) -> str:
    knot = result.instance.knot
    if result.necklace:
        status = "proved" if result.verdict.proved else "valid, not proved"
        answer = _answer(result.necklace, result.verdict, result.instance)
        headline = f"{_problem(result.instance)}: {answer}, {status}"
    else:
        headline = (
            f"{_problem(result.instance)}: still a miss at {start.spheres} {(result.miss or start).noun}"
        )
    rows = [
        ("before", f"{_count(start)}, bond error {start.bond_error:.1e}"),
        *_miss(result.instance, result.miss, result.verdict),
        *_conditions(result.instance, result.necklace),
        *_shape(result.necklace),
        *_sphere_bound(result.instance, result.necklace if result.verdict.proved else None, record),
        *_paper(result.instance, result.necklace),
        *_record(result.instance, record, result.necklace if result.verdict.proved else None, saved),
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
    if instance.bond_ratio != 1:
        return None
    try:
        return Store.shipped().of_kind(instance.free_radii).best(knot) if knot.name_is_exact else None
    except PearlsError as error:
        complain(f"no comparison with the stored record: {error}")
        return None


def beats(necklace: Necklace | None, record: Record | None) -> bool:
    return bool(necklace and record and record.is_beaten_by(necklace))


def _run_headline(result: Result) -> str:
    name, asked = _problem(result.instance), result.instance.spheres
    parts = "balls" if result.instance.free_radii else "spheres"
    if result.necklace and result.verdict:
        cut = CUT_SHORT if result.interrupted else ""
        if result.instance.keep_on_lattice:
            return f"{name}: {len(result.on_lattice)} of {asked} spheres on the FCC lattice, proved{cut}"
        return f"{name}: {_answer(result.necklace, result.verdict, result.instance)}, proved{cut}"
    if result.unmatched and asked in (None, result.unmatched.spheres):
        found = f"a necklace of {result.unmatched.spheres} {parts} was found"
        return f"{name}: {found}, but it was not shown to tie this knot"
    if asked is not None and asked < result.instance.lower_bound:
        return f"{name}: a necklace of {asked} {parts} is proved not to exist"
    wanted = "a proved necklace" if asked is None else f"a necklace of {asked} {parts}"
    when = "before the run was interrupted" if result.interrupted else "with this effort"
    return f"{name}: {wanted} was not found {when}"


def _problem(instance: Instance) -> str:
    """Name the knot with its conditions, as in: 3_1 with the least angle 120.0 in the tube 7.0."""
    held = replace(instance.restraints, keep_on_lattice=False, minimise=None)
    inside = [each.phrase for each in held.containers]
    parts = [("with", [word for word in held.words if word not in inside]), ("in", inside)]
    return instance.knot.name + "".join(f" {how} the {' and the '.join(what)}" for how, what in parts if what)


def _answer(necklace: Necklace, verdict: Verdict, instance: Instance) -> str:
    if name := instance.minimise:
        return f"{necklace.spheres} spheres in a {name} of {getattr(verdict, name):.9f}"
    return _count(necklace)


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


def _conditions(instance: Instance, necklace: Necklace | None) -> Rows:
    """Give what the necklace measures, for each condition."""
    if necklace is None:
        return []
    rows = [
        (f"{each.name.replace('_', ' ')}{' used' * (each.window == 1)}", f"{each.measured(necklace):.9f}")
        for each in instance.restraints.built_in
    ]
    least = [f"{each.name} is at least {-each.missed_by(necklace):.3g}" for each in instance.conditions]
    return rows + labelled("conditions", least)


def _pins(result: Result) -> Rows:
    restraints, necklace = result.instance.restraints, result.necklace
    if necklace is None or not restraints.keep_on_lattice:
        return []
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


def _sphere_bound(instance: Instance, necklace: Necklace | None, record: Record | None) -> Rows:
    """Under conditions, the bound is of that problem, and the plain record does not show that it is met."""
    if instance.free_radii or not instance.knot.is_named or instance.minimise:
        return []
    is_plain = not instance.restraints.conditions and instance.bond_ratio == 1
    is_exact = any(each and each.spheres == instance.lower_bound for each in (necklace, is_plain and record))
    if is_plain:
        return [("proved N_P", f"{'exactly' if is_exact else 'at least'} {instance.lower_bound}")]
    return [
        (
            "proved count",
            f"{'exactly' if is_exact else 'at least'} {instance.lower_bound} spheres are needed here",
        )
    ]


def _theorem(result: Result) -> Rows:
    claim = "N_P < N_L: this necklace is shorter than every FCC polygon of its knot"
    return [("theorem", claim)] if beats_lattice(result) else []


def _miss(instance: Instance, miss: Necklace | None, verdict: Verdict | None) -> Rows:
    if miss is None:
        return []
    if missed := instance.restraints.missed(miss):
        overlap = [] if miss.is_valid else [f"its least distance is {miss.least_distance:.11f}, not 2"]
        return labelled(
            "nearest miss", [f"{miss.spheres} spheres", *(c.fault(miss) for c in missed), *overlap]
        )
    measure, needed = f"spheres, least distance {miss.least_distance:.11f}", 2
    if miss.has_radii:
        measure, needed = f"balls, inversive distance {miss.inversive_distance:.11f}", 1
    if verdict and verdict.valid and instance.restraints.conditions:
        return [("nearest miss", f"{miss.spheres} spheres, {verdict.reason}")]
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
        (evidence.at_best, evidence.tried_at_best, result.necklace, "this necklace"),
        (evidence.at_miss, evidence.tried_at_miss, result.miss, "the nearest miss"),
    ]
    lines = [
        f"of {tried} independent starts with {shown.spheres} {shown.noun}, {starts} ended at {where}"
        for starts, tried, shown, where in ends
        if starts and tried and tried > 1 and shown and instance.restraints.has_room_for(shown)
    ]
    if instance.stops_by_itself and not result.interrupted:
        why = f"after {evidence.quiet} trials without a gain" if evidence.is_settled else "at its limit"
        effort = instance.effort * (1 if evidence.is_settled else 4)
        lines.append(f"it stopped {why}; to search longer, give --effort {effort:g}")
    return labelled("search", lines)


def _paper(instance: Instance, necklace: Necklace | None) -> Rows:
    paper = paper_result(instance.knot.name) if instance.knot.is_named and not instance.free_radii else None
    if paper is None or instance.restraints != FREE:
        return []
    fewer = paper.spheres - necklace.spheres if necklace else 0
    gain = f"; this has {fewer} fewer" if fewer > 0 else ""
    return [("Klotz 2026", f"{paper.spheres} spheres, clearance {paper.clearance:.9f}{gain}")]


def _record(instance: Instance, record: Record | None, necklace: Necklace | None, saved: Saved) -> Rows:
    if record is None or math.isinf(record.clearance):
        return []
    stored = f"{record.spheres} {record.digits.noun}, clearance {record.clearance:.9f}"
    if not beats(necklace, record):
        return [("stored record", stored)] if instance.restraints == FREE else []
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
