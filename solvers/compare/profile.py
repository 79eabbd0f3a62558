"""Dolan and Moré's performance profile: the share of starts solved within a factor of the fastest."""

import io
import itertools
import math
from collections import defaultdict
from collections.abc import Sequence

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from solvers.compare.report import by_solver
from solvers.compare.trials import Trial

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00")  # Okabe and Ito's, for colour-blind readers
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)))
TICK = 1e-6  # no trial counts as quicker than this, so that every ratio is finite


def time_ratios(trials: Sequence[Trial]) -> dict[str, list[float]]:
    """Return the times of each solver's successes over the fastest from the same start, sorted."""
    fastest: dict[object, float] = defaultdict(lambda: math.inf)
    for trial in trials:
        if trial.success:
            fastest[trial.problem] = min(fastest[trial.problem], max(trial.seconds, TICK))
    return {
        name: sorted(max(trial.seconds, TICK) / fastest[trial.problem] for trial in group if trial.success)
        for name, group in by_solver(trials).items()
    }


def profile_png(trials: Sequence[Trial], kind: str) -> bytes:
    ratios, starts = time_ratios(trials), len({trial.problem for trial in trials})
    end = 1.5 * max([2.0, *itertools.chain(*ratios.values())])
    figure = Figure(figsize=(7, 4.2), layout="constrained")
    axes = figure.subplots()
    for own, colour, dash in zip(ratios.values(), itertools.cycle(COLOURS), itertools.cycle(DASHES)):
        shares = [count / starts for count in (*range(len(own) + 1), len(own))]
        axes.step([1, *own, end], shares, where="post", color=colour, linestyle=dash)
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set(xlim=(1, end), ylim=(-0.02, 1.02), title=f"Performance profile of the {kind}s, {starts} starts")
    axes.set(xlabel="CPU time, as a multiple of the fastest from the same start", ylabel="starts solved")
    axes.grid(alpha=0.25)
    for text in figure.legend(axes.lines, list(ratios), loc="outside right upper", frameon=False).texts:
        text.set_parse_math(False)  # a plug-in's name is the user's
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=160)
    return image.getvalue()
