"""What a saved result says of its necklace, for `verify` to check. Nothing in it is believed, or run."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Any

from models.conditions.condition import Condition
from models.errors import InputError
from models.proof.verdict import Verdict
from models.restraints import SIZE_KEYS, Restraints

LABEL = re.compile(r".{1,60}-[0-9a-f]{8}")  # of a user's condition
MEASURED_TO = 1e-9  # another machine may measure the same digits a little differently
SEARCH_KEYS = (  # those of an instance that ask nothing of the answer's shape
    *("version", "knot", "spheres", "seeds", "method", "backend", "solver_options", "effort"),
    *("random_seed", "time", "workers", "stop_early", "free_radii", "keep_on_lattice", "minimise"),
)


@dataclass(frozen=True)
class Claims:
    """A file that is no result has none."""

    conditions: tuple[Condition, ...] = ()  # the built-in ones
    labels: tuple[str, ...] = ()  # of the user's conditions, which only the user can supply
    document: Mapping[str, Any] = field(default_factory=dict)

    @property
    def knot(self) -> str | None:
        name = self.document.get("knot")
        return None if name is None else str(name)

    @property
    def sizes(self) -> dict[str, float]:
        """The built-in conditions, as keywords of `Restraints.of`."""
        return Restraints(self.conditions).sizes

    def false_figures(self, verdict: Verdict, lower_bound: int | None) -> list[str]:
        """Name each figure that the verdict contradicts. `lower_bound` is that of the result's problem."""
        least = verdict.clearance + 2
        equal = {"spheres": verdict.spheres, "clearance": verdict.clearance, "least_distance": least}
        at_most = {"clearance_bound": verdict.clearance, "lower_bound": lower_bound}
        at_most |= {"on_lattice": len(verdict.on_lattice_spheres)} if verdict.proved else {}
        faults = [
            f"it claims the {key.replace('_', ' ')} {said!r:.30}, and that is {true:.12g}"
            for key, true in (equal | at_most).items()
            if (said := self.document.get(key)) is not None
            and true is not None
            and not (
                isinstance(said, Real)
                and said <= true + MEASURED_TO
                and (key in at_most or not said < true - MEASURED_TO)
            )
        ]
        if self.document.get("exact") and lower_bound is not None and verdict.spheres > lower_bound:
            faults.append(
                f"it claims that {verdict.spheres} spheres are needed, and {lower_bound} are proved"
            )
        return faults


def claims_of(result: Mapping[str, Any] | None) -> Claims:
    """Return what a result.json claims. A condition that is not known here is refused."""
    if result is None:
        return Claims()
    instance = result.get("instance") or {}
    if not isinstance(instance, dict):
        raise InputError("its instance is damaged")
    if unknown := [key for key in instance if key not in (*SEARCH_KEYS, *SIZE_KEYS, "conditions")]:
        raise InputError(f"its instance asks for {unknown[0]!r:.60}, which this pearls does not know")
    stated: list[dict[str, Any]] = [{key: part.get(key) for key in SIZE_KEYS} for part in (result, instance)]
    found, asked = (Restraints.of(**sizes) for sizes in stated)
    if instance and found.bond_ratio != asked.bond_ratio:
        raise InputError(f"it states two bond ratios, {found.bond_ratio} and {asked.bond_ratio}")
    labels = dict.fromkeys(_labels(result) + _labels(instance))
    return Claims(tuple(dict.fromkeys(found.conditions + asked.conditions)), tuple(labels), result)


def _labels(part: Mapping[str, Any]) -> list[str]:
    labels = part.get("conditions") or []
    for label in labels if isinstance(labels, list) else [labels]:
        if not (isinstance(labels, list) and isinstance(label, str) and LABEL.fullmatch(label)):
            raise InputError(f"it has the condition {label!r:.80}, which this pearls does not know")
    return list(labels)
