"""`pearls sweep`: search many knots and keep the records."""

from __future__ import annotations

import argparse
from collections.abc import Callable
from contextlib import closing
from dataclasses import asdict, replace
from pathlib import Path
from typing import TYPE_CHECKING

from models.errors import InputError, PearlsError
from solvers.cli.options import add_options, check_numbers
from solvers.cli.output import FAULT, NO, YES, complain, say, say_json
from solvers.cli.pieces import open_pool
from solvers.cli.progress import compile_with_notice
from solvers.cli.status import StatusLine, duration

if TYPE_CHECKING:
    from models.instance import Instance
    from solvers.records import Store
    from solvers.records.plan import Plan
    from solvers.records.sweep import JobReport, Status
    from solvers.runtime.pool import Pool

INSTANCE_SUFFIXES = (".yaml", ".yml")
MAX_ROUNDS = 10**6
COMPOSITE_CROSSINGS = 6, 15  # from the granny knot until a name, such as 8_17#8_17, fits several sums
LATTICE_EFFORT = 0.02  # of a lattice job, which has no rule to stop by itself
RESUME = "Finished jobs are saved, and the same command resumes"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("knots", nargs="*", metavar="KNOT", help="a knot's or link's name or code, or an instance file")
    add("--crossings", metavar="N[-M]", help="every prime knot with this many crossings, as in 3-10")
    add("--composites", type=int, metavar="N", help="every composite knot with at most this many crossings")
    add("--links", metavar="N[-M]", help="every prime link with this many crossings, as in 2-8")
    add(
        "--free-radii", action="store_true", help="let the balls differ in size; their records are kept apart"
    )
    add(
        "--lattice",
        action="store_true",
        help=f"seek lattice polygons alone (default effort {LATTICE_EFFORT})",
    )
    add("--effort", type=float, help="the work in each job, as for `pearls run` (default: until it settles)")
    add("--rounds", type=int, help="the first covers every knot; later ones favour near misses (default 1)")
    add("--time", type=float, metavar="SECONDS", help="run rounds until this time is up")
    add("--seed", type=int, help="the random seed (default 0)")
    add("--follow", action="store_true", help="skip the first round for knots that the journal has jobs for")
    add("--from-records", action="store_true", help="later rounds also start from the stored record")
    add("--workers", type=int, help="jobs at once (default: every core, or the whole cluster)")
    add("--scheduler", metavar="ADDRESS", help="run on a Dask cluster, as in tcp://HOST:8786")
    add_options(parser, "--store", json="for each job")


def run(args: argparse.Namespace) -> int:
    from solvers.records.lattice_jobs import LatticeTarget
    from solvers.records.location import store_to_write
    from solvers.records.necklace_jobs import NecklaceTarget
    from solvers.records.plan import Plan, make_targets

    check_numbers(args, rounds=MAX_ROUNDS)
    if args.lattice:
        _refuse_necklace_options(args)
    if (args.from_records or args.follow) and (args.rounds == 1 or not (args.rounds or args.time)):
        flag = "--from-records" if args.from_records else "--follow"
        raise InputError(f"{flag} acts after the first round: give --rounds 2 or more, or --time")
    store = store_to_write(args.store)
    rounds = args.rounds or (None if args.time else 1)
    targets = make_targets(_instances(args), LatticeTarget if args.lattice else NecklaceTarget)
    plan = Plan(targets, store, rounds, args.from_records, args.follow)
    if plan.left == 0:
        complain("these jobs have all been run: for more, raise --rounds or change --seed")
    elif plan.finished:
        complain(f"resuming after {plan.finished} finished jobs")
    with closing(_pool(args, plan)) as pool:
        with store.turn():  # fails now if this cannot be a store
            pass
        try:
            failed = _follow(plan, store, pool, args)
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"interrupted. {RESUME}") from None
        except PearlsError as error:
            raise PearlsError(f"{error}. {RESUME}") from error
    return _summarise(plan, store, failed, args.json)


def _refuse_necklace_options(args: argparse.Namespace) -> None:
    if args.free_radii:
        raise InputError("--lattice and --free-radii do not go together: a lattice polygon has no radii")
    if args.from_records:
        raise InputError("--lattice takes no --from-records: its jobs start from drawings of the knot")
    for word in args.knots:
        if word.lower().endswith(INSTANCE_SUFFIXES):
            raise InputError(f"--lattice takes names and codes, and {word} asks for a necklace")


def _instances(args: argparse.Namespace) -> list[Instance]:
    from models.instance import Instance
    from models.instance_file import read_instance
    from solvers.backends import get_backend
    from solvers.search.methods import get_method

    words = [*args.knots, *_listed(args)]
    if not words:
        raise InputError("name the knots to sweep: names, instance files, --crossings 3-10 or --links 2-8")
    effort = LATTICE_EFFORT if args.lattice and args.effort is None else args.effort
    given = {"effort": effort, "random_seed": args.seed, "free_radii": args.free_radii or None}
    changes = {key: value for key, value in given.items() if value is not None}
    if args.effort is not None:
        changes["time"] = None
    instances, named = [], set(args.knots)
    for word in words:
        if word.lower().endswith(INSTANCE_SUFFIXES):
            instance = replace(read_instance(Path(word)), **changes)
            get_method(instance.method)  # a wrong name should stop the sweep now, not fail hours in
            get_backend(instance.backend, instance.solver_options)
        else:
            instance = Instance(word, **changes)
        if word in named:  # --crossings asks for no knot by its name
            for notice in instance.notices:
                complain(f"{word}: {notice}")
        instances.append(instance)
    return instances


def _listed(args: argparse.Namespace) -> list[str]:
    """Return the names that --crossings, --composites and --links ask for."""
    from models.instance import whole_number
    from models.knots import composite_names, link_names, prime_names

    names = []
    if args.crossings is not None:
        names += _in_range("--crossings", args.crossings, prime_names, "prime knots")
    if args.composites is not None:
        names += composite_names(whole_number("--composites", args.composites, *COMPOSITE_CROSSINGS))
    if args.links is not None:
        names += _in_range("--links", args.links, link_names, "prime links")
    return names


def _in_range(flag: str, crossings: str, catalogue: Callable[[int, int], list[str]], what: str) -> list[str]:
    from solvers.records.naming import crossing_range

    names = catalogue(*crossing_range(flag, crossings))
    if not names:
        raise InputError(f"the catalogue has no {what} with {crossings} crossings")
    return names


def _pool(args: argparse.Namespace, plan: Plan) -> Pool:
    if args.scheduler is None and not args.lattice:
        for instance in {target.free_radii: target.instance for target in plan.targets}.values():
            compile_with_notice(instance)  # once here, not once in every worker
    return open_pool(args)


def _follow(plan: Plan, store: Store, pool: Pool, args: argparse.Namespace) -> list[JobReport]:
    """Run the sweep, showing its progress. Return the reports of the jobs that failed."""
    from solvers.records.sweep import Status, sweep

    failed = []
    with closing(StatusLine()) as line, closing(sweep(plan, store, pool, args.time)) as events:
        for event in events:
            if isinstance(event, Status):
                line.show(_progress(event))
                continue
            line.make_way()
            _report(event, args.json)
            if event.error and not event.retried:
                failed.append(event)
    return failed


def _progress(status: Status) -> str:
    total = "" if status.left is None else f" of {status.finished + status.left}"
    running = f"{status.running} running" if status.running else "waiting for workers"
    left = "" if status.seconds_left is None else f", about {duration(status.seconds_left)} left"
    return f"{status.finished}{total} jobs done, {running}{left}"


def _report(report: JobReport, as_json: bool) -> None:
    target, entry = report.job.target, report.entry
    if report.error:
        complain(f"{target.label} {'will run again' if report.retried else 'failed'}: {report.error}")
    if as_json and not report.retried:
        fields = asdict(entry) if entry else {"knot": target.knot, "spheres": target.instance.spheres}
        records = [str(kept.record.path) for kept in report.kept if kept.record]
        say_json({**fields, "records": records, "error": report.error})
    elif entry:
        reached = f"{entry.sites} sites" if entry.sites else entry.reached
        parts = [f"reached {reached}" if reached else "nothing found"]
        if entry.miss_clearance is not None:
            parts.append(f"missed {entry.miss_spheres} by {-entry.miss_clearance:.6f}")
        parts += [f"kept {kept.record.spheres} ({kept.reason})" for kept in report.kept if kept.record]
        parts += [f"kept {report.witness.reason}"] if report.witness else []
        say(f"{target.label}: {'; '.join(parts)}")


def _summarise(plan: Plan, store: Store, failures: list[JobReport], as_json: bool) -> int:
    from solvers.records.journal import BALLS, POLYGONS

    failed = [report.job.target.label for report in failures]
    best, unmet = {}, []
    for target in plan.targets:
        if held := target.held(store):
            best[target.knot, target.kind] = held
        is_met = held and held <= (target.instance.spheres or held)
        if target.required and not is_met and target.label not in failed:
            unmet.append(target.label)
    if not as_json:
        journal = plan.journal
        cpu = duration(sum(entry.cpu_seconds for entry in journal))
        what = "Knots and links" if any(target.instance.knot.is_link for target in plan.targets) else "Knots"
        kinds = {target.kind for target in plan.targets}
        parts = {BALLS: "Balls", POLYGONS: "Sites"}.get(kinds.pop() if len(kinds) == 1 else "", "Spheres")
        say(f"{what} with a {plan.targets[0].keeps}: {len(best)}. {parts} in all: {sum(best.values())}.")
        say(f"Jobs in the journal of {store.folder}: {len(journal)}. CPU time: {cpu}.")
    if failed:
        complain(f"failed: {', '.join(dict.fromkeys(failed))}")
    if unmet:
        complain(f"not found with this effort: {', '.join(unmet)}")
    return FAULT if any(report.is_fault for report in failures) else NO if failed or unmet else YES
