"""An `ipopt` executable that does not work. tests/ipopt has the real program."""

import os

import pytest

from models.errors import PearlsError
from solvers.backends import get_backend, maximise_clearance
from solvers.backends.choice import RHOMBUS


def test_a_broken_executable_is_an_error_at_the_start_and_a_failed_step_later(tmp_path, monkeypatch):
    backend, script = get_backend("pyomo"), tmp_path / "ipopt"
    script.write_text("#!/bin/sh\necho no licence; exit 3")
    script.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    with pytest.raises(PearlsError, match=r"exit status 3.*no licence"):
        get_backend("pyomo")
    optimum = maximise_clearance(RHOMBUS, backend)
    assert not optimum.converged and "no licence" in optimum.status and optimum.necklace.is_valid
