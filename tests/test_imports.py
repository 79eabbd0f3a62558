"""What the everyday commands load, since imports are much of their time, and the check of the layers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from models.storage import shipped
from solvers.search.warm_up import compile_kernels

HEAVY = {
    "casadi",
    "dask",
    "distributed",
    "matplotlib",
    "numba",
    "pandas",
    "plotly",
    "pyomo",
    "scipy",
    "sympy",
}
OF_THE_SEARCH = {"cyipopt", "filelock", "llvmlite", "multiprocessing", "yaml"}
NECKLACE = str(shipped("instances") / "published" / "5_1.csv")
# Prints the package of each module loaded, but for those of Python's own start, which vary.
PROGRAM = """
import sys
before = set(sys.modules)
from solvers.cli.main import main
status = main(sys.argv[1:])
loaded = [name.partition(".")[0] for name in set(sys.modules) - before]
print(__import__("json").dumps(loaded))
sys.exit(status)
"""


@pytest.mark.parametrize(
    ("words", "barred", "most_ours", "most"),
    [
        (["verify", NECKLACE], HEAVY | OF_THE_SEARCH, 130, 430),
        (["identify", NECKLACE], HEAVY | OF_THE_SEARCH, 130, 430),
        (["records", "show", "5_1"], HEAVY | OF_THE_SEARCH, 150, 450),
        (["run", "3_1", "--effort", "0.005", "--workers", "1", "--out", "out"], HEAVY, 255, 700),
    ],
    ids=["verify", "identify", "records show", "run"],
)
def test_a_command_loads_no_heavy_package_and_few_modules(tmp_path, words, barred, most_ours, most):
    if words[0] == "run":
        pytest.importorskip(
            "ipopt_wrapper", reason="without this build of cyipopt a run needs CasADi or SciPy"
        )
        compile_kernels()
    root = {"PYTHONPATH": str(Path(__file__).parents[1])}
    line = [sys.executable, "-c", PROGRAM, *words]
    done = subprocess.run(
        line, cwd=tmp_path, env=os.environ | root, capture_output=True, text=True, check=True
    )
    loaded = json.loads(done.stdout.splitlines()[-1])
    assert ("pyknotid" in loaded) and not barred & set(loaded)
    assert loaded.count("models") + loaded.count("solvers") <= most_ours
    assert len(loaded) <= most


def test_the_layer_check_sees_imports_by_string(tmp_path, monkeypatch):
    pytest.importorskip("importlinter")
    from tests.layers import string_imports

    monkeypatch.chdir(tmp_path)
    Path("top").mkdir()
    sources = {
        "__init__": "NAMES = ['b']",
        "a": "load('top.c')\nload(f'top.{name}')",
        "b": "",
        "c": "",
        "d": "",
    }
    for name, text in sources.items():
        Path("top", f"{name}.py").write_text(text)
    modules = {"top", "top.a", "top.b", "top.c", "top.d"}
    assert sorted(string_imports("top.a", modules)) == [("top.b", 2), ("top.c", 1)]
