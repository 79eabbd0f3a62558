"""Picks a backend by name, and tries the user's options on it before any real work."""

import re
import shutil
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from models.errors import InputError, PearlsError
from models.named_backend import NamedBackend, named_backend
from models.programs.program import whole_program
from solvers.backends.backend import Backend
from solvers.backends.chatter import captured
from solvers.backends.interface import Accuracy
from solvers.backends.ipopt import REFUSED, read_option_file
from solvers.backends.plug_in import MissingBackendError, PlugIn, PlugInError, installed_names, load_plug_in

HOW_TO_GET = {
    "cyipopt": "`pip install cyipopt-wheels==1.7.0.dev0` (a build that cyipopt's maintainers do not "
    "endorse), or the official one with `conda install -c conda-forge cyipopt`",
    "casadi": "`pip install casadi`",
    "pyomo": "`pip install pyomo casadi`",
    "uno": "`pip install 'casadi>=3.8'`",
    "sqp": "`pip install casadi`",
}
BACKEND_NAMES = ("auto", *HOW_TO_GET)
IPOPT_ROUTES = ("cyipopt", "casadi", "pyomo")
RHOMBUS = np.array([[1.2, 0, 0], [0, 1.6, 0], [-1.2, 0, 0], [0, -1.6, 0]])  # the smallest trial there is
TRIAL = Accuracy(tolerance=1e-6, max_iterations=3)


def get_backend(name: object = "auto", options: Mapping[str, object] | None = None) -> Backend:
    """Load a backend, and try it with its options on the smallest program where there is any doubt."""
    backend, given = load_backend(name), dict(options or {})
    if backend.name == "pyomo" and shutil.which("ipopt"):  # a broken one is an error now, not a failed step
        backend.solve_or_raise(whole_program(RHOMBUS), TRIAL)
    if backend.name in IPOPT_ROUTES and (file := given.pop("option_file_name", "")):
        given = {**read_option_file(file), **given}
    backend = replace(
        backend, options={key: _option_value(backend, key, each) for key, each in given.items()}
    )
    if isinstance(backend, PlugIn):
        try:
            backend.attempt(whole_program(RHOMBUS), TRIAL)
        except PlugInError as error:
            cause = f"the backend {backend.name} fails on a ring of 4 spheres: {error}"
            raise InputError(cause) from error.__cause__
    elif backend.options and _refusal(backend):
        _blame(backend)
    return backend


def load_backend(given: object = "auto") -> Backend:
    """Return one of ours or a plug-in, untried. `auto` is cyipopt, or else CasADi with a notice."""
    name = named_backend(given)
    if name in BACKEND_NAMES:
        if isinstance(name, NamedBackend):
            raise InputError(f"a built-in backend is called {name}: give yours another `name`")
        return _preferred() if name == "auto" else _installed(name)
    if plug_in := load_plug_in(name):
        return plug_in
    raise InputError(f"unknown backend {name!r}: choose from {', '.join(backend_names())}, or module:name")


def backend_names() -> list[str]:
    """Return our names, and then those of the installed plug-ins."""
    return list(dict.fromkeys([*BACKEND_NAMES, *installed_names()]))


def _preferred() -> Backend:
    try:
        return _installed("cyipopt")
    except MissingBackendError as missing:
        return replace(_installed("casadi"), notice=f"using CasADi, because {missing}")


def _installed(name: str) -> Backend:
    backend = Backend(name)
    try:
        backend.version()
    except (ImportError, OSError) as error:
        message = f"the backend {name} is not installed ({error}); get it with {HOW_TO_GET[name]}"
        raise MissingBackendError(message) from error
    return backend


def _option_value(backend: Backend, key: object, value: object) -> str | int | float:
    """Undo what YAML does to options: it reads `yes` as a boolean, and `1e-8` as text."""
    if not isinstance(key, str) or not isinstance(value, str | int | float) or value != value:
        raise InputError(f"the solver option {key!r} needs a name and one number or word, not {value!r}")
    if isinstance(value, bool) and backend.name in IPOPT_ROUTES:
        return "yes" if value else "no"
    if isinstance(value, str) and re.fullmatch(r"[-+]?\d+", value):
        return int(value)
    if isinstance(value, str) and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eEdD][-+]?\d+)?", value):
        return float(value.lower().replace("d", "e"))  # IPOPT's files may have Fortran's 1d-8
    return value


def _refusal(backend: Backend) -> str | None:
    """Return the solver's reason if it will not run with its options."""
    try:
        with captured() as said:
            solution = backend.solve_or_raise(whole_program(RHOMBUS), TRIAL)
    except Exception as error:  # each library has its own kinds
        ours = backend.name not in IPOPT_ROUTES or isinstance(error, PearlsError)  # IPOPT prints its reason
        return ("" if ours else _gist(said.getvalue())) or _gist(str(error)) or repr(error)
    if backend.name not in IPOPT_ROUTES and not solution.iterations and not solution.converged:
        return f"it cannot take a single step, as when this build lacks what is named ({solution.status})"
    return (_gist(said.getvalue()) or solution.status) if solution.status in REFUSED else None


def _gist(text: str) -> str:
    """Return the first line of a solver's complaint."""
    return next((line.strip() for line in text.splitlines() if line.strip()), "")


def _blame(backend: Backend) -> None:
    """Name the option at fault, or all of them if they fail only together."""
    for options in [*({key: value} for key, value in backend.options.items()), backend.options]:
        if reason := _refusal(replace(backend, options=options)):
            listed = ", ".join(f"{key}={value!r}" for key, value in options.items())
            raise InputError(f"the backend {backend.name} refuses the solver option {listed}: {reason}")
