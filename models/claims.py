"""What a saved result says of its necklace, for `verify` to check. Nothing in it is believed, or run."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from models.bounds import lower_bound
from models.errors import InputError
from models.knots import Knot, knot_from_pd, parse_knot
from models.lattice_lengths import lattice_lower_bound
from models.proof.verdict import Verdict
from models.restraints import CONTAINERS, FREE, SIZE_KEYS, Restraints

LABEL = re.compile(r".{1,60}-[0-9a-f]{8}")  # of a user's condition
MEASURED_TO = 1e-9  # another machine may measure the same digits a little differently
PROBLEM_KEYS = (*SIZE_KEYS, "conditions", "minimise", "knot", "spheres", "free_radii", "version", "backend")
INSTANCE_KEYS = (
    *PROBLEM_KEYS,
    *("seeds", "method", "solver_options", "effort", "random_seed", "time", "workers", "stop_early"),
    "keep_on_lattice",
)
RESULT_KEYS = (
    *PROBLEM_KEYS,
    *("points", "rings", "radii", "history", "instance", "valid", "proved", "bond_error", "clearance"),
    *("least_distance", "inversive_distance", "clearance_bound", "on_lattice", "on_lattice_spheres"),
    *("lower_bound", "exact", "lattice_lower_bound", "beats_lattice"),
    # These tell of the run, and of other necklaces than this one.
    *("format", "command", "options", "versions", "platform", "file", "files", "interrupted", "evidence"),
    *("knot_method", "reached", "miss", "missed", "unmatched", "free_clearance", "clearance_before"),
    *("start", "start_rings", "start_radii", "start_bond_ratio", "lattice_length", "lattice_exact"),
)


@dataclass(frozen=True)
class Claims:
    """A file that is no result has none."""

    restraints: Restraints = FREE  # the bond ratio and the built-in conditions
    labels: tuple[str, ...] = ()  # of the user's conditions, which only the user can supply
    knots: tuple[Knot, ...] = ()  # that it says it ties, and that it was asked for
    document: Mapping[str, Any] = field(default_factory=dict)

    def unknown(self, verdict: Verdict) -> list[str]:
        """Name what this release cannot check: a user's condition that was not given again, or a new key."""
        return [
            *(f"the condition {label}" for label in self.labels if label not in verdict.conditions),
            *(f"the key {key!r:.60}" for key in self.document if key not in RESULT_KEYS),
        ]

    def false_figures(self, verdict: Verdict, knot: Knot) -> Iterator[str]:
        """Name each figure that the verdict contradicts, or that goes beyond what is proved of its knot."""
        said, spheres = self.document, verdict.spheres
        bound, sites = (
            lower_bound(knot, self.restraints, verdict.free_radii)[0],
            lattice_lower_bound(knot).sites,
        )
        equal = {"spheres": spheres, "clearance": verdict.clearance, "least_distance": verdict.clearance + 2}
        equal |= {"inversive_distance": verdict.inversive_distance} if verdict.inversive_distance else {}
        at_most: dict[str, float] = {"lower_bound": bound, "lattice_lower_bound": sites}
        at_most["clearance_bound"] = verdict.clearance_bound or verdict.clearance
        at_most |= {"on_lattice": len(verdict.on_lattice_spheres)} if verdict.proved else {}
        for key, true in (equal | at_most).items():
            low = -float("inf") if key in at_most else true - MEASURED_TO
            value = said.get(key)
            if value is not None and not (
                isinstance(value, Real) and low <= float(value) <= true + MEASURED_TO
            ):
                yield f"it claims the {key.replace('_', ' ')} {value!r:.30}, and {true:.12g} is shown"
        listed = said.get("on_lattice_spheres") or []
        if verdict.proved and not (
            isinstance(listed, list) and all(k in verdict.on_lattice_spheres for k in listed)
        ):
            yield "it lists spheres on the lattice that are not shown to be there"
        asked = (said.get("instance") or {}).get("spheres")
        if said.get("valid") and asked not in (None, "fewest", spheres):
            yield f"it claims to answer for {asked!r:.30} spheres, and has {spheres}"
        if said.get("exact") and spheres > bound:
            yield f"it claims that {spheres} spheres are needed, and only {bound} are proved to be"
        if said.get("beats_lattice") and not (spheres < sites and verdict.bond_ratio == 1):
            yield f"it claims to beat the lattice, which is only proved to need {sites} sites"


def claims_of(result: Mapping[str, Any] | None) -> Claims:
    """Return what a result.json claims. A condition that is not known here is refused."""
    if result is None:
        return Claims()
    instance = result.get("instance") or {}
    if not isinstance(instance, dict):
        raise InputError("its instance is damaged")
    unknown = [key for key in instance if key not in INSTANCE_KEYS]
    unknown += [
        f"the least {p['minimise']}"
        for p in (result, instance)
        if p.get("minimise") not in (None, *CONTAINERS)
    ]
    if unknown:
        raise InputError(f"it asks for {unknown[0]!r:.60}, which this pearls does not know")
    stated: list[dict[str, Any]] = [{key: part.get(key) for key in SIZE_KEYS} for part in (result, instance)]
    found, asked = (Restraints.of(**sizes) for sizes in stated)
    if instance and found.bond_ratio != asked.bond_ratio:
        raise InputError(f"it states two bond ratios, {found.bond_ratio} and {asked.bond_ratio}")
    restraints = Restraints(tuple(dict.fromkeys(found.conditions + asked.conditions)), found.bond_ratio)
    knots = dict.fromkeys(_knot(part["knot"]) for part in (result, instance) if part.get("knot") is not None)
    return Claims(restraints, tuple(dict.fromkeys(_labels(result) + _labels(instance))), tuple(knots), result)


def _knot(written: object) -> Knot:
    return (
        knot_from_pd(written["pd"])
        if isinstance(written, dict) and "pd" in written
        else parse_knot(str(written))
    )


def _labels(part: Mapping[str, Any]) -> list[str]:
    labels = part.get("conditions") or []
    for label in labels if isinstance(labels, list) else [labels]:
        if not (isinstance(labels, list) and isinstance(label, str) and LABEL.fullmatch(label)):
            raise InputError(f"it has the condition {label!r:.80}, which this pearls does not know")
    return list(labels)
