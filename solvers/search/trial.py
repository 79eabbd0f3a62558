"""One trial of basin hopping, as a job that any worker can run and that always ends the same way."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from models.geometry import Points
from models.necklace import BOND, Necklace, as_necklace, rescaled
from solvers.judging.trail import Trail
from solvers.kernels.beads import COLUMNS, Beads, as_beads, from_beads
from solvers.kernels.hop import BEST, CURRENT, POLYGONS, run_trial
from solvers.kernels.moves import LOCAL_ABOVE
from solvers.kernels.pinned_hop import run_pinned_trial
from solvers.kernels.random import new_state
from solvers.kernels.relax import BLOCKS_EVALUATED, EVALUATIONS, NOTED, Workspace, new_workspace
from solvers.search.pressure import Pressure

FIRST_GOAL = BOND + 2e-4  # room for the kernels' rounding, so that a fit is still valid with exact bonds
COOL = 0.07  # a hop that raises the energy by this share is taken about one time in three
NO_PRESSURE = Pressure()
PENALTY_SECONDS, TAPE_SECONDS = (
    4e-4,
    2.5e-9,
)  # nominal: for a trial; for a block of vertices and a tape's step
BUILT_IN_STEPS = 8  # a built-in condition costs about as much as so many


@dataclass(frozen=True, eq=False)
class Found:
    """A relaxed polygon of the start's knot. Its bonds are only near 2."""

    trail: Trail  # ends at the polygon
    distance: float  # the least distance foreseen for it under the exact program
    fits: bool  # whether it keeps the trial's goal already
    steps: int  # energy evaluations spent
    energy: float = 0.0  # infinite if the trial led nowhere
    pins: int = 0  # vertices on lattice sites
    blocks: int = 0  # of eight vertices, summed over the steps
    penalty_seconds: float = 0.0  # the nominal cost of its conditions
    earlier_seconds: float = 0.0  # and of the trials that led up to it, if they are not counted apart

    @property
    def polygon(self) -> Necklace:
        return self.trail.polygon

    @property
    def points(self) -> Points:
        return self.polygon.points

    @property
    def spheres(self) -> int:
        return len(self.points)

    @property
    def core_seconds(self) -> float:
        """The nominal cost, fitted to measured times. The cost for each sphere levels off with lists."""
        if self.pins:
            return 2e-4 + self.steps * 1e-6 * self.spheres * min(0.02 + 0.0004 * self.spheres, 0.06)
        if self.polygon.has_radii:
            return 4e-4 + self.steps * (3e-7 + 9e-10 * self.spheres**2)
        per_step = 1.5e-6 if self.spheres > LOCAL_ABOVE else 0.0  # for finding what is near each move
        return (
            3e-4
            + self.penalty_seconds
            + self.earlier_seconds
            + self.steps * per_step
            + self.blocks * 8e-6 * min(0.011 + 0.00028 * self.spheres, 0.04)
        )


@dataclass(frozen=True, eq=False)
class Trial:
    start: Necklace | Points
    spheres: int
    key: tuple[int, ...]  # decides the random numbers
    patience: int  # hops without a new low before it gives up
    goal: float = FIRST_GOAL  # the least distance at which it stops
    temperature: float = COOL
    pressure: Pressure = NO_PRESSURE  # its bond ratio and conditions; the kernels see bonds of 2
    trail: Trail | None = None  # how the search came to `start`; None for a seed
    pins: int | None = None  # vertices to keep on the standard lattice, in whose frame `start` then is
    free_radii: bool = False

    def run(self) -> Found:
        """Return the best polygon met. It has another count if every change of count changed the knot."""
        space, polygon, energy, distance, fits = self._run(frames=0)
        steps, frames, blocks = space.tallies[[EVALUATIONS, NOTED, BLOCKS_EVALUATED]].tolist()
        trail = Trail(polygon, self.trail or Trail(self.start), partial(self._retrace, frames))
        tapes = self.pressure.steps + BUILT_IN_STEPS * len(self.pressure.conditions)
        penalty = tapes and PENALTY_SECONDS + TAPE_SECONDS * tapes * blocks
        return Found(trail, distance, fits, steps, energy, self.pins or 0, blocks, penalty)

    def _retrace(self, frames: int) -> list[Necklace]:
        """Run again, and return the polygons on the way to the best one, without any that led nowhere."""
        space, best, *_ = self._run(frames)
        way: dict[Necklace, None] = {}
        noted = (self._polygon(frame[~np.isnan(frame[:, 0])]) for frame in space.frames)
        for polygon in [*noted, best]:
            while polygon in way:
                way.popitem()
            way[polygon] = None
        return list(way)

    def _run(self, frames: int) -> tuple[Workspace, Necklace, float, float, bool]:
        start, ratio = rescaled(as_necklace(self.start), 1.0), self.pressure.bond_ratio
        count, capacity, rings = start.spheres, max(start.spheres, self.spheres), start.rings
        penalties = self.pressure.penalties(capacity)
        space = new_workspace(capacity, penalties, self.pins is not None, frames, len(rings), self.free_radii)
        polygons = np.zeros((POLYGONS, capacity, COLUMNS))
        points = start.points if self.pins or penalties else start.points - start.points.mean(axis=0)
        polygons[CURRENT, :count] = as_beads(points, rings, start.ball_radii)
        state = new_state(self.key)
        arguments = (
            space,
            polygons,
            count,
            self.spheres,
            self.goal / ratio,
            self.patience,
            self.temperature,
            state,
        )
        count, energy, distance, fits = (
            run_trial(*arguments) if self.pins is None else run_pinned_trial(*arguments, self.pins)
        )
        return space, self._polygon(polygons[BEST, :count]), energy, distance * ratio, fits

    def _polygon(self, beads: Beads) -> Necklace:
        return rescaled(from_beads(beads, self.free_radii), self.pressure.bond_ratio)
