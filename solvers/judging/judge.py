"""What may be reported: the digits that will be saved, proved and shown to tie the knot in its hand."""

import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass

from models.conditions.condition import Condition
from models.crankshaft import Moves
from models.errors import InputError
from models.formats import format_necklace, parse_saved
from models.geometry import Points
from models.history import BrokenHistory, Frame, History, fits_a_file, held_by_history
from models.history.record import MOST_BITS
from models.knots import Knot, Match, match
from models.necklace import TOLERANCE, Necklace
from models.proof import Verdict
from models.proof.judgement import judge_geometry
from models.restraints import FREE, Restraints
from models.verification import with_match
from solvers.judging.candidate import Candidate
from solvers.judging.trail import Tracker, Trail

QUICKLY_MATCHED = 30  # crossings; from the digits alone, a larger knot can take longer than its search
FRAME_BITS = (7, 12, MOST_BITS)  # a history is saved with the fewest of these with which it holds
SIZE_DECIMALS = 9


@dataclass(frozen=True)
class Judged:
    """A necklace or a miss, with exact bonds, that is known to tie the wanted knot in its hand."""

    necklace: Necklace
    verdict: Verdict
    path: tuple[Points, ...] = ()
    moves: Moves | None = None
    history: History | None = None  # if that is what shows the knot
    is_admitted: bool = True  # it is valid, and meets the conditions where it stands

    @property
    def proved(self) -> bool:
        return self.verdict.proved and self.is_admitted


class Judge:
    """Shows a candidate's knot from its digits, or from its history. `verify` can repeat either check.

    `history_of` gives the walks that are said to lead to a seed, or None for a polygon that is no seed.
    """

    def __init__(
        self,
        knot: Knot,
        restraints: Restraints = FREE,
        history_of: Callable[[Necklace], History | None] = lambda seed: None,
    ) -> None:
        self.unmatched: Necklace | None = None  # the first proved necklace whose knot was left open
        self.knot, self._restraints, self._tracker = knot, restraints, Tracker()
        self._history_of = history_of
        self._trail_first = knot.crossings > QUICKLY_MATCHED

    def best_of(self, candidates: Iterable[Candidate]) -> Judged | None:
        """Return the proved candidate with the most clearance or, if none is proved, the nearest to it."""
        ratio, merit = self._restraints.bond_ratio, self._restraints.merit
        exact = [
            c for c in candidates if c.necklace.bond_error <= TOLERANCE and c.necklace.bond_ratio == ratio
        ]
        first = None
        for judged in filter(
            None, map(self._judge, sorted(exact, key=lambda c: merit(c.necklace), reverse=True))
        ):
            if judged.proved:
                return judged
            first = first or judged
            if not judged.is_admitted:  # the rest are further off
                break
        return first

    def _judge(self, candidate: Candidate) -> Judged | None:
        necklace = _as_saved(candidate.necklace)
        verdict = judge_geometry(necklace, conditions=self._conditions(necklace))
        try:
            held, history = self._match(necklace, candidate)
        except InputError:  # its edges meet, or it is past the limits of a projection
            held, history = Match(False, False, "", None), None
        if held.ties:
            verdict = with_match(verdict, self.knot, held)
            return Judged(
                necklace, verdict, candidate.path, candidate.moves, history, self._restraints.admits(necklace)
            )
        if verdict.proved and not (held.same or held.different or self.unmatched):
            self.unmatched = necklace
        return None

    def _conditions(self, necklace: Necklace) -> tuple[Condition, ...]:
        """A container that is minimised is proved at its size, rounded up."""
        if (name := self._restraints.minimise) is None:
            return self._restraints.conditions
        size = (
            math.ceil((self._restraints.cost(necklace) + TOLERANCE) * 10**SIZE_DECIMALS) / 10**SIZE_DECIMALS
        )
        return self._restraints.within(name, size).conditions

    def _match(self, necklace: Necklace, candidate: Candidate) -> tuple[Match, History | None]:
        held = None if self._trail_first else match(necklace, self.knot)
        if held and (held.same or held.different):
            return held, None
        self._trail_first = True  # what failed once would fail again, and slowly
        for history in self._histories(candidate.whole_trail.then(necklace)):
            with suppress(BrokenHistory):
                shown = held_by_history(necklace, history, self.knot)
                if shown.same or shown.different:
                    return shown, history
                break
        return held or match(necklace, self.knot), None

    def _histories(self, trail: Trail) -> Iterator[History]:
        """Yield the trail as histories that fit in a file, the shortest first."""
        origin = self._history_of(trail.seed)
        if origin is None or (polygons := self._tracker.frames(trail)) is None:
            return
        seed = Frame.near(
            polygons[0], MOST_BITS
        )  # it may have to be matched, with the luck of its own digits
        for bits in FRAME_BITS:
            frames = [Frame.near(polygon, bits) for polygon in polygons[:-1]]
            history = origin.through(frames if origin.walks else [seed, *frames[1:]])
            if fits_a_file(history):
                yield history


def _as_saved(necklace: Necklace) -> Necklace:
    """Return the necklace that a reader of its file will get."""
    return parse_saved(format_necklace(necklace, ".tsv"))
