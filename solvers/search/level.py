"""What a search knows about one sphere count: its best polygons, and its best exact necklace."""

from collections.abc import Iterator

from models.conditions.condition import MARGIN
from models.necklace import BOND, Necklace
from models.proof.existence import prove
from models.restraints import FREE, Restraints
from solvers.backends import Backend, maximise_clearance
from solvers.backends.clearance import exact_step
from solvers.judging.candidate import Candidate
from solvers.judging.trail import Trail
from solvers.kernels.hop import LONG_CHAIN
from solvers.runtime.budget import Budget
from solvers.search.easing import CRUSHED
from solvers.search.finishing import SOLVER_SECONDS, solver_work
from solvers.search.trial import FIRST_GOAL, Found

ELITES = 12  # polygons kept as starts for later trials
SAME_BASIN = 3e-4  # foreseen distances this close are taken for one optimum met twice
SAME_NECKLACE = 8e-5  # foresight is sharper for a short chain that fits, whose best optima can be closer
SAME_BALLS = 1.5e-3  # and blunter with free radii, which relax slowly
SAME_BENT = 5e-3  # and blunter still under a condition on several centres, such as an angle
FAR_MISS = (
    0.15  # under conditions, misses agree within this share of their overlap: a wide one is foreseen badly
)
PROGRESS = 5e-5  # a foreseen gain below this is noise, and not worth a call to the solver
NEARLY_VALID = BOND - 5e-4  # the solver may find a sliver of clearance that the kernels cannot see
LEAST_ROOM = 1e-8
RIVALS, FORESIGHT = 3, 6e-4  # so many of the best go to the solver, if they are as close as foresight can err


Elite = tuple[Found, int | None]  # with the independent start that it descends from, if one is known


def _is_answer(necklace: Necklace, restraints: Restraints) -> bool:
    """What is met with no room to spare can seldom be proved, and is then a miss. Balls often jam so."""
    if not restraints.admits(necklace):
        return False
    if necklace.has_radii:
        return necklace.clearance >= LEAST_ROOM
    room = min([necklace.clearance, *(each.values(necklace).min() for each in restraints.conditions)])
    return restraints == FREE or room > MARGIN / 4 or bool(prove(necklace, restraints.conditions))


class Level:
    def __init__(self, backend: Backend, budget: Budget, restraints: Restraints = FREE) -> None:
        self.elites: list[Elite] = []  # the best first
        self.origins: set[int] = set()  # the independent starts that have ended at the best of them
        self.tried: set[int] = set()  # and all that have ended anywhere at this count
        self.best: Necklace | None = None
        self.is_reached = False  # whether `best` is a necklace
        self._known = 0.0  # the least distance of `best`, if it meets the conditions
        self._polished: list[float] = []  # the foreseen distances that have been to the solver
        self._backend, self._budget, self._restraints = backend, budget, restraints

    @property
    def _foreseen(self) -> float:
        return self.elites[0][0].distance if self.elites else 0.0

    @property
    def distance(self) -> float:
        """The greatest least distance that is known or foreseen here."""
        return max(self._known, self._foreseen)

    @property
    def goal(self) -> float:
        """The least distance that would be news."""
        return FIRST_GOAL + (max(self.distance - BOND, 0.0) if self.is_reached else 0.0)

    def is_gain(self, found: Found) -> bool:
        return found.distance > self._foreseen + self._resolution(found)

    def _resolution(self, found: Found) -> float:
        if found.polygon.has_radii:
            return SAME_BALLS
        if any(condition.window > 1 for condition in self._restraints.conditions):
            return SAME_BENT
        return SAME_NECKLACE if self.is_reached and found.spheres < LONG_CHAIN else SAME_BASIN

    def offer(
        self, necklace: Necklace | None, trail: Trail | None = None, is_optimum: bool = False
    ) -> Iterator[Candidate]:
        """Keep a necklace with exact bonds, and yield it, if it is the best here so far."""
        merit = self._restraints.merit
        if necklace and (self.best is None or merit(necklace) > merit(self.best)):
            self.best, self.is_reached = necklace, _is_answer(necklace, self._restraints)
            self._known = necklace.least_distance if self._restraints.has_room_for(necklace) else 0.0
            yield Candidate(necklace, trail=trail and trail.then(necklace), is_polished=is_optimum)

    def take(self, found: Found, origin: int | None) -> Iterator[Candidate]:
        """Take in a trial's outcome. A fit is yielded at once, without waiting for the solver."""
        if self.is_gain(found):
            self.origins.clear()
        if origin is not None:
            self.tried.add(origin)
        vague = FAR_MISS * (BOND - self._foreseen) if self._restraints.conditions else 0.0
        if origin is not None and found.distance > max(
            self._foreseen - max(self._resolution(found), vague), 0.0
        ):
            self.origins.add(origin)
        is_best = found.distance > self._foreseen
        twins = [elite for elite in self.elites if abs(elite[0].distance - found.distance) < SAME_BASIN]
        others = [elite for elite in self.elites if elite not in twins]
        kept = max([*twins, (found, origin)], key=lambda elite: elite[0].distance)
        self.elites = sorted([*others, kept], key=lambda elite: -elite[0].distance)[:ELITES]
        if found.fits and (is_best or not self.is_reached):
            yield from self.offer(exact_step(found.polygon, found.polygon, self._restraints), found.trail)
        if is_best and not self.is_reached and found.distance > NEARLY_VALID and found.spheres < LONG_CHAIN:
            yield from self.polish()

    def polish(self) -> Iterator[Candidate]:
        """Send the best polygons to the solver, but none that is like one which has been there."""
        for rank, (found, _) in enumerate(self.elites[:RIVALS]):
            is_rival = (
                found.distance > self._foreseen - max(FORESIGHT, self._resolution(found))
                and found.spheres < LONG_CHAIN
            )
            is_whole = found.distance >= CRUSHED or not self._restraints.conditions
            if (
                is_whole
                and (rank == 0 or is_rival)
                and all(abs(found.distance - d) >= PROGRESS for d in self._polished)
            ):
                self._polished.append(found.distance)
                work = solver_work(self._budget, found.spheres)
                optimum = maximise_clearance(found.polygon, self._backend, self._restraints, work)
                self._budget.spend(SOLVER_SECONDS * optimum.iterations * found.spheres)
                exact = exact_step(optimum.necklace, optimum.necklace, self._restraints)
                is_final = optimum.converged or found.spheres >= LONG_CHAIN  # a long one has had its share
                yield from self.offer(exact, found.trail.then(*optimum.frames), is_final)
