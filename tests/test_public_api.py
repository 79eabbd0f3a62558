import ast
import inspect
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import models
import solvers
from models import InputError
from solvers import Store


@pytest.mark.parametrize("package", [models, solvers])
def test_every_public_name_is_a_documented_function_or_class(package):
    for name in package.__all__:
        assert callable(getattr(package, name)), name
        assert getattr(package, name).__doc__, name
    assert set(package.__all__) <= set(dir(package))
    assert not hasattr(package, "no_such_name")


@pytest.mark.parametrize("package", [models, solvers])
def test_type_checkers_are_shown_the_names_that_a_program_finds(package):
    [block] = [node for node in ast.parse(inspect.getsource(package)).body if isinstance(node, ast.If)]
    assert {line.module: [each.name for each in line.names] for line in block.body} == package._HOMES


def test_a_module_does_not_hide_the_function_of_its_name():
    from solvers.solve import solve

    assert solvers.solve is solve


def test_models_never_import_solvers_and_help_loads_no_library():
    script = (
        "import sys, models\n"
        "assert 'numpy' not in sys.modules\n"
        "[getattr(models, name) for name in models.__all__]\n"
        "assert 'solvers' not in sys.modules\n"
    )
    helps = (
        "import sys\n"
        "from solvers.cli.main import COMMANDS, build_parser\n"
        "[build_parser(name) for name in COMMANDS]\n"
        "assert not {'numba', 'regina', 'casadi', 'scipy', 'matplotlib'} & set(sys.modules)\n"
    )
    for program in (script, helps):
        assert subprocess.run([sys.executable, "-c", program]).returncode == 0


def written(write, name):
    def call(polygon):
        write(polygon, name)
        return Path(name).read_bytes()

    return call


def kept(add):
    def call(polygon):
        added = add(Store(tempfile.mkdtemp(dir=".")), polygon)
        assert added.kept, added.reason
        return added.record.text

    return call


TAKES_RINGS = {
    "casadi_model": lambda polygon: solvers.casadi_model(polygon).necklace(),
    "pyomo_model": lambda polygon: solvers.pyomo_model(polygon).necklace(),
    "convert": written(models.convert, "a.data"),
    "identify": models.identify,
    "knot_from_polygon": models.knot_from_polygon,
    "match": lambda polygon: models.match(polygon, "Hopf"),
    "polish": lambda polygon: solvers.polish(polygon, workers=1).necklace,
    "refine": models.refine,
    "verify": models.verify,
    "write_figure": written(partial(solvers.write_figure, style="space-filling"), "a.svg"),
    "write_necklace": written(models.write_necklace, "a.tsv"),
    "write_solid": written(solvers.write_solid, "a.stl"),
    "write_viewer": written(lambda link, path: solvers.write_viewer(link, path, frames=[link] * 2), "a.html"),
    "Store.add": kept(Store.add),
    "Store.add_witness": kept(lambda store, polygon: store.add_witness(polygon, "Hopf")),
    "Record.is_beaten_by": lambda polygon: Store.shipped().best("Hopf").is_beaten_by(polygon),
}
ONLY_KNOTS = ["certify_optimum", "md_energy", "minimise_energy", "to_rational_angles"]


@pytest.fixture
def hopf(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Store.shipped().witness("Hopf").necklace


@pytest.mark.parametrize("name", TAKES_RINGS)
def test_a_list_of_rings_is_the_link_and_an_array_of_three_axes_is_not_guessed_at(name, hopf):
    call = TAKES_RINGS[name]
    assert call(hopf.polygons) == call(hopf)
    with pytest.raises(InputError, match="rings or frames"):
        call(np.array(hopf.polygons))


@pytest.mark.parametrize("name", ONLY_KNOTS)
def test_what_is_for_knots_alone_says_so_of_a_list_of_rings(name, hopf):
    with pytest.raises(InputError, match="only knots"):
        getattr(solvers if name in solvers.__all__ else models, name)(hopf.polygons)


def test_those_are_all_the_functions_that_take_a_polygon():
    public = {name: getattr(package, name) for package in (models, solvers) for name in package.__all__}
    functions = {name: inspect.signature(each) for name, each in public.items() if inspect.isfunction(each)}
    taking = {name for name, each in functions.items() if "Necklace" in str(list(each.parameters.values()))}
    assert taking <= {*TAKES_RINGS, *ONLY_KNOTS}
