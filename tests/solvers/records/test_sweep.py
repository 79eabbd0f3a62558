"""The sweep's own logic, with jobs that return at once in this process."""

import gzip
from collections import Counter
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

from models.errors import InputError, PearlsError
from models.instance import Instance
from models.necklace import Necklace
from models.verification import verify
from solvers.records import Provenance, Record, journal
from solvers.records.holdings import Holding
from solvers.records.job import Outcome
from solvers.records.journal import JOURNAL, Entry, JournalReader, append_entry, read_journal, volumes
from solvers.records.lattice_jobs import LatticeTarget
from solvers.records.naming import table_knot
from solvers.records.plan import Plan, make_targets
from solvers.records.steering import lattice_promise, promise
from solvers.records.sweep import JobReport, Status, sweep
from solvers.records.table import make_row
from solvers.runtime.pool import Finished, attempt

KNOTS = ["3_1", "4_1"]


class InstantPool:
    slots = 2

    def __init__(self, deaths=0):
        self.jobs, self.waiting, self.deaths = [], [], deaths

    def submit(self, work, job):
        self.jobs.append(job)
        self.waiting.append((work, job))

    def collect(self, timeout):
        work, job = self.waiting.pop(0)
        if job.target.knot == "3_1" and self.deaths:
            self.deaths -= 1
            return [Finished(job, error="its worker died", crashed=True)]
        return [Finished(job, *attempt(work, job))]


@pytest.fixture
def search(lattice_polygon):
    """In place of `solve`: reaches a lattice polygon, and misses one fewer by 0.03 or, on 4_1, by 0.01."""

    def work(job):
        polygon = lattice_polygon(job.target.knot)
        distance = 1.99 if job.target.knot == "4_1" else 1.97
        line = np.outer(np.arange(polygon.spheres - 1), (distance / 2, 0, 0))
        return Outcome((polygon,), polygon, Necklace(line), 1.5, "casadi")

    return work


def run(
    store, work, knots=KNOTS, rounds=1, from_records=False, pool=None, seconds=None, follow=False, **settings
):
    pool = pool or InstantPool()
    plan = Plan(
        make_targets(Instance(knot, **settings) for knot in knots), store, rounds, from_records, follow
    )
    events = list(sweep(plan, store, pool, seconds, work))
    return pool.jobs, [event for event in events if isinstance(event, JobReport)]


def row(name, spheres):
    record = Record(name, Path("any"), "0\t0\t0\n" * spheres, 0.02, Provenance())
    return make_row(Holding.of(table_knot(name), [("record", record)], False))


def test_finds_go_to_the_store_with_their_provenance(store, search):
    run(store, search, effort=0.5, random_seed=7)
    provenance = store.best("4_1").provenance
    assert (provenance.source, provenance.random_seed, provenance.effort) == ("search", 7, 0.5)
    assert (provenance.backend, provenance.seeds, provenance.from_record) == ("casadi", ("lattice",), False)
    assert store.witness("3_1")
    assert sum(entry.cpu_seconds for entry in read_journal(store)) == 3
    assert str(store.folder.parent) not in (store.folder / JOURNAL).read_text()


def test_the_papers_knots_are_run_at_the_papers_count_too():
    targets = make_targets(Instance(name) for name in ["4_1", "5_1", "5.1"])
    assert [target.label for target in targets] == ["4_1", "5_1", "5_1 at 21"]


def test_later_rounds_favour_the_near_miss_with_fresh_seeds(store, search):
    jobs, _ = run(store, search, rounds=20)
    shares = Counter(job.target.knot for job in jobs)
    assert [job.target.knot for job in jobs[:2]] == KNOTS and len(jobs) == 40
    assert shares["4_1"] > 2 * shares["3_1"] and shares["3_1"] > 1
    assert len({(job.target.knot, job.random_seed) for job in jobs}) == 40


def test_a_lattice_job_is_no_necklace_job(store):
    instances = [Instance(knot, effort=0.02) for knot in KNOTS]
    [necklace, _], [lattice, _] = make_targets(instances), make_targets(instances, LatticeTarget)
    append_entry(store, Entry("3_1", None, lattice.settings, 0, 0, 0.02, 0.3, sites=15))
    append_entry(store, Entry("4_1", None, "any", 0, 0, 0.02, 0.3, reached=19))

    def first_round(targets):
        return [job.target.knot for job in Plan(targets, store, 1, False, follow=True).jobs([])]

    assert first_round(make_targets(instances)) == ["3_1"] and necklace.settings != lattice.settings
    assert first_round(make_targets(instances, LatticeTarget)) == []
    assert [entry.knot for entry in read_journal(store)] == ["4_1"]


def test_lattice_jobs_go_to_a_wide_gap_with_little_effort_and_never_to_an_exact_length():
    (target,) = make_targets([Instance("12a_1", effort=0.02)], LatticeTarget)
    job = Entry("12a_1", None, "any", 0, 0, 0.02, 0.3, sites=49)
    wide, narrow = (replace(row("12a_1", 45), lattice_length=sites) for sites in (49, 48))
    worth = lattice_promise(target, wide, [job], 0)
    assert worth > lattice_promise(target, narrow, [job], 0) > 0
    assert worth < lattice_promise(target, replace(wide, clearance=0.03), [job], 0)
    assert worth > lattice_promise(target, wide, [job] * 2, 0) == lattice_promise(target, wide, [job], 1)
    assert worth < lattice_promise(target, wide, [replace(job, sites=None)], 0)
    assert lattice_promise(target, replace(wide, lattice_exact=True), [], 0) == 0


def test_effort_counts_only_since_the_count_last_fell():
    (target,) = make_targets([Instance("4_1")])

    def tried(reached):
        return Entry("4_1", None, "any", 0, 0, 1.0, 1.0, reached, reached - 1, -0.02)

    stuck, improved = [tried(19)] * 9, [tried(20)] * 8 + [tried(19)]
    assert (
        promise(target, row("4_1", 19), improved, 0)
        == promise(target, row("4_1", 19), stuck[:1], 0)
        > promise(target, row("4_1", 19), stuck, 0)
    )


def test_a_miss_that_keeps_coming_back_promises_less():
    (target,) = make_targets([Instance("4_1")])

    def missed(*overlaps):
        return [Entry("4_1", None, "any", 0, 0, 1.0, 1.0, 19, 18, -overlap) for overlap in overlaps]

    assert promise(target, row("4_1", 19), missed(0.02, 0.02), 0) < promise(
        target, row("4_1", 19), missed(0.02, 0.03), 0
    )


def test_one_more_sphere_promises_more_and_most_where_ropelength_and_invariants_foretell_the_count():
    def rise(name, spheres):
        (target,) = make_targets([Instance(name)])
        return promise(target, row(name, spheres + 1), [], 0) / promise(target, row(name, spheres), [], 0)

    assert table_knot("11a_1").ropelength and table_knot("13a_1").ropelength is None
    both, invariants, neither = rise("11a_1", 43), rise("13a_1", 50), rise("L11a1", 43)
    assert both > 1.2 * invariants and invariants > 2 * neither > 2


def test_a_knot_with_one_short_job_goes_before_a_nearer_miss_that_has_had_a_long_one():
    (target,) = make_targets([Instance("13a_1", effort=0.05)])

    def after(effort, overlap):
        tried = Entry("13a_1", None, "any", 0, 0, effort, 1.0, 48, 47, -overlap)
        return promise(target, row("13a_1", 48), [tried], 0)

    assert after(0.006, 0.01) > after(0.056, 0.002)


def test_a_sweep_with_other_settings_can_follow_an_earlier_first_round(store, search):
    run(store, search, ["3_1"], effort=0.02)
    jobs, _ = run(store, search, rounds=2, follow=True, effort=0.1)
    assert [job.target.knot for job in jobs if job.attempt == 0] == ["4_1"] and len(jobs) == 3
    assert run(store, search, rounds=2, follow=True, effort=0.1)[0] == []


def test_jobs_with_free_radii_keep_to_their_own_records_and_history(store, search, problems):
    def with_radii(job):
        polygon = search(job).lattice_polygon
        balls = Necklace(polygon.points, radii=np.ones(polygon.spheres))
        return Outcome((balls,), polygon, None, 1, "casadi")

    run(store, with_radii, ["4_1"], free_radii=True)
    assert store.balls.knots() == ["4_1"] and store.knots() == [] and store.witness("4_1") is None
    assert [job.attempt for job in run(store, search, ["4_1"], rounds=2, follow=True)[0]] == [0, 1]
    assert [len(read_journal(each)) for each in (store, store.balls)] == [2, 1]
    assert (store.folder / JOURNAL).read_text().count("free_radii") == 1 and problems(store) == []
    assert "no radii" in run(store, search, ["3_1"], free_radii=True)[1][0].error
    assert len(make_targets([Instance("5_1", free_radii=True)])) == 1


def test_a_job_reads_only_its_own_line_and_record(store, monkeypatch):
    plan = Plan(make_targets(Instance(f"13a_{number}") for number in range(1, 41)), store, None, False)
    events = sweep(plan, store, InstantPool(), work=lambda job: Outcome((), None, None, 1, "casadi"))
    reports = (event for event in events if isinstance(event, JobReport))
    assert len(list(islice(reports, 45))) == 45
    calls = Counter()

    def count(name, real):
        monkeypatch.setattr(name, lambda *given: calls.update([name]) or real(*given))

    count("solvers.records.necklace_jobs.promise", promise)
    count("solvers.records.journal._parse", journal._parse)
    assert len({report.job.target.knot for report in islice(reports, 10)}) == 10
    assert (
        calls["solvers.records.journal._parse"] == 10 and calls["solvers.records.necklace_jobs.promise"] <= 30
    )


def test_checks_that_disagree_fail_one_knot_only(store, search, monkeypatch):
    def doubting(necklace, knot):
        if knot.name == "3_1":
            raise PearlsError("the checks disagree")
        return verify(necklace, knot)

    monkeypatch.setattr("solvers.records.admission.verify", doubting)
    _, reports = run(store, search)
    assert "the checks disagree" in reports[0].error and store.knots() == ["4_1"]


def test_a_knot_at_its_lower_bound_gets_no_later_jobs(store, ring):
    store.add(ring(3))
    jobs, _ = run(store, lambda job: Outcome((ring(3),), None, None, 1, "casadi"), ["0_1"], rounds=5)
    assert len(jobs) == 1


def test_a_resumed_sweep_repeats_nothing(store, search):
    first, _ = run(store, search, rounds=2)
    assert run(store, search, rounds=2)[0] == []
    more, _ = run(store, search, rounds=3)
    assert len(more) == 2 and len({(job.target.knot, job.random_seed) for job in first + more}) == 6
    assert len(run(store, search, random_seed=1)[0]) == 2


@pytest.mark.parametrize("padding", [0, 3000])
def test_a_cut_off_line_is_a_job_that_did_not_finish(store, search, padding):
    run(store, search)
    path = store.folder / JOURNAL
    path.write_bytes(path.read_bytes()[:-20] + b" " * padding)
    assert [job.target.knot for job in run(store, search)[0]] == ["4_1"]
    assert [entry.knot for entry in read_journal(store)] == KNOTS


def test_a_damaged_journal_line_is_named(store):
    append_entry(store, Entry("3_1", None, "any", 0, 0, 1.0, 1.0))
    path = store.folder / JOURNAL
    path.write_text(path.read_text() + path.read_text().replace("1.0", '"much"'))
    with pytest.raises(PearlsError, match=r"line 2 .* effort is 'much'"):
        read_journal(store)


def test_a_long_journal_is_packed_and_loses_nothing_for_a_reader_that_follows_it(
    store, monkeypatch, problems
):
    monkeypatch.setattr(journal, "VOLUME_BYTES", 300)
    store.update_tables()
    entries = [Entry("3_1", None, "any", attempt, 0, 1.0, 1.0) for attempt in range(14)]
    readers = {step: (JournalReader(store.folder), []) for step in (1, 2, 7)}
    for number, entry in enumerate(entries, 1):
        append_entry(store, entry)
        for step, (reader, got) in readers.items():
            got += reader.new_entries() if number % step == 0 else []
    assert all(got == entries for _, got in readers.values()) and len(volumes(store.folder)) == 4
    last = volumes(store.folder)[-1]
    with (store.folder / JOURNAL).open("ab") as merged:
        merged.write(gzip.decompress(last.read_bytes()))
    assert read_journal(store) == entries and problems(store) == []
    last.write_bytes(last.read_bytes()[:-9])
    assert [f"cannot read {last}" in problem for problem in problems(store)] == [True]


@pytest.mark.parametrize("room", [1, 2])
def test_a_journal_whose_packing_is_cut_short_has_each_job_once(store, monkeypatch, fill_disk, room):
    monkeypatch.setattr(journal, "VOLUME_BYTES", 1)
    first, second = (Entry("3_1", None, "any", attempt, 0, 1.0, 1.0) for attempt in range(2))
    fill_disk(after=room)
    with pytest.raises(PearlsError, match="No space left"):
        append_entry(store, first)
    fill_disk(after=None)
    append_entry(store, second)
    assert read_journal(store) == [first, second] and (store.folder / JOURNAL).read_text() == ""


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"bond_ratio": 0.97}, "the bond ratio 0.97"),
        ({"least_angle": 100, "tube": 9}, "the least angle 100.0 and the tube 9.0"),
        ({"cavity": 12}, "the cavity 12"),
        ({"height": 6}, "the height 6"),
        ({"conditions": [lambda centre: centre[0] + 50]}, "the condition"),
        ({"minimise": "tube", "spheres": 20}, "the least tube"),
        ({"keep_on_lattice": True, "spheres": 20}, "the spheres kept on the lattice"),
    ],
)
def test_only_the_plain_problem_is_swept(given, words):
    with pytest.raises(InputError, match=f"3_1 cannot be swept with {words}"):
        make_targets([Instance("4_1"), Instance("3_1", **given)])


def test_records_are_starts_only_when_asked_for(store, search):
    assert not any(job.record for job in run(store, search, rounds=2)[0])
    jobs, _ = run(store, search, rounds=2, from_records=True, random_seed=1)
    assert [job.record is not None for job in jobs] == [False, False, True, True]
    assert jobs[-1].instance().seeds == ("lattice", store.best(jobs[-1].target.knot).necklace)
    assert jobs[-1].instance().workers == 1


def test_one_failing_knot_is_reported_and_the_rest_go_on(store, search):
    def work(job):
        return search(job) if job.target.knot == "4_1" else 1 / 0

    _, reports = run(store, work, rounds=3)
    assert [(r.job.target.knot, r.error.partition(" (")[0]) for r in reports if r.error] == [
        ("3_1", "unforeseen error: ZeroDivisionError: division by zero")
    ]
    assert [entry.knot for entry in read_journal(store)] == ["4_1"] * 3
    assert [job.target.knot for job in run(store, search)[0]] == ["3_1"]


def test_a_worker_is_not_trusted(store, ring):
    _, (report,) = run(store, lambda job: Outcome((ring(14),), ring(6), None, 1, "casadi"), ["3_1"])
    assert "0_1, not 3_1" in report.error
    assert store.best("3_1") is None and store.witness("3_1") is None and read_journal(store) == []


@pytest.mark.parametrize(("deaths", "finished"), [(1, KNOTS), (2, ["4_1"])])
def test_a_dead_workers_job_runs_once_more(store, search, deaths, finished):
    run(store, search, pool=InstantPool(deaths))
    assert sorted(entry.knot for entry in read_journal(store)) == finished


def test_a_full_disk_stops_the_sweep_and_it_resumes(store, search, fill_disk, either_form, problems):
    run(store, search, ["3_1"])
    fill_disk(after=1)
    with pytest.raises(PearlsError, match="No space left"):
        run(store, search)
    fill_disk(after=None)
    assert [job.target.knot for job in run(store, search)[0]] == ["4_1"]
    assert store.knots() == KNOTS and problems(store) == []


def test_no_job_starts_after_the_time_limit(store, search, monkeypatch):
    pool = InstantPool()
    monkeypatch.setattr("solvers.records.sweep._Clock.expired", property(lambda _: len(pool.jobs) >= 5))
    jobs, reports = run(store, search, rounds=None, seconds=60, pool=pool)
    assert len(jobs) == len(reports) == 5


def test_the_status_counts_the_jobs_and_estimates_the_time(store, search):
    plan = Plan(make_targets(Instance(knot) for knot in KNOTS), store, 2, False)
    statuses = [e for e in sweep(plan, store, InstantPool(), work=search) if isinstance(e, Status)]
    assert [(status.finished, status.left) for status in statuses] == [(0, 4), (1, 3), (2, 2), (3, 1)]
    assert all(status.seconds_left is not None for status in statuses)
