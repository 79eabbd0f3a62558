"""Bringing a polygon under conditions that it breaks: they close in by stages, so that strands can slip."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from models.conditions.built_in import Container
from models.necklace import BOND, Necklace, as_necklace, rescaled
from models.restraints import Restraints
from solvers.backends.clearance import exact_step
from solvers.judging.candidate import Candidate
from solvers.judging.trail import Trail
from solvers.runtime.budget import Budget
from solvers.search.pressure import Pressure
from solvers.search.trial import FIRST_GOAL, Found, Trial

STAGE, MOST_STAGES = 0.45, 12  # the gap that one stage closes, unless that would take more stages
STAGE_PATIENCE = 3
CRUSHED = 0.8 * BOND  # below this a foreseen distance means little
TURNS = 40  # drawn at most; from few the best is any turn, from many one that suits the containers
TURN_FRAMES = 12  # in which a turn is shown to a proof
HALVINGS, LOOSE_PATIENCE = 9, 30  # in the search for the least slack with which a polygon fits


def entering(trial: Trial) -> Trial:
    """Turn and centre a seed for the trial's conditions, unless it meets them where it is."""
    pressure, seed = trial.pressure, as_necklace(trial.start)
    start = rescaled(seed, pressure.bond_ratio)
    if not pressure.gaps(start).any():
        return trial
    choices, centred = np.random.default_rng(trial.key), start.points - start.points.mean(axis=0)
    turns = choices.normal(size=(int(TURNS ** choices.random()) + 2, 4))
    if any(isinstance(each, Container) for each in pressure.conditions):
        turns[0, 1:3] = 0  # round z, which suits a seed that was made to fit
    turned = centred @ _rotations(turns)
    containers, widths = [c for c in pressure.conditions if isinstance(c, Container)], np.zeros(len(turns))
    for container in containers:
        across = turned[:, :, container.axes]
        across -= (across.min(axis=1, keepdims=True) + across.max(axis=1, keepdims=True)) / 2
        turned[:, :, container.axes] = across
        widths += np.maximum(np.linalg.norm(across, axis=2).max(axis=1), container.radius)
    best = int(widths.argmin())
    start = start.moved_to(turned[best])
    return replace(trial, start=start, trail=Trail(start, Trail(seed), partial(_turning, seed, turns[best])))


def _rotations(quaternions: np.ndarray) -> np.ndarray:
    w, *axis = (quaternions / np.linalg.norm(quaternions, axis=1, keepdims=True)).T
    skew = np.cross(np.eye(3), np.transpose(axis)[:, None])
    return np.asarray(np.eye(3) + 2 * w[:, None, None] * skew + 2 * skew @ skew)


def _turning(seed: Necklace, turn: np.ndarray) -> list[Necklace]:
    half = math.atan2(np.linalg.norm(turn[1:]), turn[0]) * np.linspace(0, 1, 2 * TURN_FRAMES)[:, None]
    parts = np.hstack([np.cos(half), np.sin(half) * turn[1:] / np.linalg.norm(turn[1:])])
    return [seed.moved_to(points) for points in seed.points @ _rotations(parts)]


def eased_in(trial: Trial) -> Found:
    """Run a trial, after as many stages as its start's gaps call for. The count changes along with them.

    The distance of a polygon that ends crushed only ranks it: the more its energy, the lower.
    """
    pressure, start = trial.pressure, as_necklace(trial.start)
    if not pressure.conditions:
        return trial.run()
    gaps = np.nan_to_num(pressure.gaps(rescaled(start, pressure.bond_ratio)), posinf=0.0)
    stages, seconds = min(max(math.ceil(gaps.max() / STAGE), 1), MOST_STAGES), 0.0
    for stage in range(1, stages + 1):
        left, step = 1 - stage / stages, trial
        if left:
            spheres = round(trial.spheres + left * (start.spheres - trial.spheres))
            step = replace(trial, spheres=spheres, patience=STAGE_PATIENCE, goal=FIRST_GOAL)
        found = replace(step, pressure=pressure.eased(left * gaps), key=(*trial.key, stage)).run()
        found = replace(found, earlier_seconds=seconds)
        trial, seconds = replace(trial, start=found.polygon, trail=found.trail), found.core_seconds
    if found.fits or found.distance >= CRUSHED:
        return found
    return replace(found, distance=CRUSHED / (1 + math.sqrt(found.energy)))


def loosened(found: Found, pressure: Pressure, budget: Budget, random_seed: int) -> Candidate | None:
    """Return a valid necklace of this count that misses the conditions by little: by one alone if it can."""
    count = len(pressure.conditions)
    for choices in (np.eye(count), np.ones((int(count > 1), count))):
        fits = filter(None, (_least_slack(found, pressure, each, budget, random_seed) for each in choices))
        if nearest := min(fits, key=lambda fit: pressure.gaps(fit.polygon).sum(), default=None):
            bonds = Restraints(bond_ratio=pressure.bond_ratio)
            if necklace := exact_step(nearest.polygon, nearest.polygon, bonds):
                return Candidate(necklace, trail=nearest.trail.then(necklace), is_polished=True)
    return None


def _least_slack(
    found: Found, pressure: Pressure, eased: np.ndarray, budget: Budget, random_seed: int
) -> Found | None:
    """Ease the chosen conditions out of the way, and then close them in by halving."""
    low, high, best = 0.0, math.inf, None
    for step in range(HALVINGS):
        slack = (low + high) / 2 if best else 1e3
        start, key = best or found, (random_seed, step)
        trial = Trial(start.polygon, found.spheres, key, LOOSE_PATIENCE, trail=start.trail)
        tried = replace(trial, pressure=pressure.eased(slack * eased)).run()
        budget.spend(tried.core_seconds)
        if tried.fits:
            best, high = tried, min(slack, pressure.gaps(tried.polygon).max())
        elif best:
            low = slack
        if best is None or budget.is_stopped:
            break
    return best
