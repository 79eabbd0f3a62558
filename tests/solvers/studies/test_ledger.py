import sys
from types import SimpleNamespace

import pytest
from filelock import FileLock

from models.errors import InputError, PearlsError
from solvers.studies.interface import Piece, Settings
from solvers.studies.ledger import run_study


@pytest.fixture
def study(monkeypatch):
    """A three-piece study under a real name, which records its calls and can be cut short."""
    state = SimpleNamespace(calls=[], stop_at=None)

    def work(number):
        if number == state.stop_at:
            raise KeyboardInterrupt
        state.calls.append(number)
        return {"square": number**2}

    state.pieces = lambda settings: [Piece(str(n), lambda folder, n=n: work(n)) for n in (1, 2, 3)]
    state.report = lambda rows, folder: f"sum {sum(row['square'] for row in rows)}"
    monkeypatch.setitem(sys.modules, "solvers.studies.md_energy.study", state)
    return state


def test_a_study_resumes_without_repeating_and_restarts_when_asked(study, tmp_path):
    study.stop_at = 3
    with pytest.raises(KeyboardInterrupt):
        run_study("energy", tmp_path, Settings())
    study.stop_at = None
    assert run_study("energy", tmp_path, Settings(workers=2)) == "sum 14"
    assert study.calls == [1, 2, 3]
    run_study("energy", tmp_path, Settings(), restart=True)
    assert study.calls == [1, 2, 3, 1, 2, 3]


def test_pieces_of_other_settings_are_never_mixed_in(study, tmp_path):
    run_study("energy", tmp_path, Settings())
    before = (tmp_path / "ledger.json").read_text()
    with pytest.raises(InputError, match=r"made with effort 1\.0, not 2\.0"):
        run_study("energy", tmp_path, Settings(effort=2.0))
    assert (tmp_path / "ledger.json").read_text() == before


def test_a_damaged_ledger_and_a_busy_folder_are_refused(study, tmp_path):
    (tmp_path / "ledger.json").write_text("[1")
    with pytest.raises(InputError, match="cannot be read"):
        run_study("energy", tmp_path, Settings())
    with FileLock(tmp_path / ".lock"), pytest.raises(PearlsError, match="another study"):
        run_study("energy", tmp_path, Settings(), restart=True)


def test_two_pieces_may_not_share_a_row(study, tmp_path):
    study.pieces = lambda settings: [Piece("same", dict)] * 2
    with pytest.raises(PearlsError, match="same key"):
        run_study("energy", tmp_path, Settings())


def test_the_command_prints_the_summary_and_refuses_bad_settings(study, pearls):
    assert pearls("study", "energy", "--json").json[0]["summary"] == "sum 14"
    assert pearls("study", "energy", "--effort", "nan").status == 2
    assert pearls("study", "nothing").status == 2


def test_the_command_says_when_it_only_reports_saved_results(study, pearls):
    assert "saved results" not in pearls("study", "energy").err
    assert "saved results" in pearls("study", "energy").err
    assert "saved results" not in pearls("study", "energy", "--restart").err
