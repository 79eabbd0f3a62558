"""Importing cyipopt without SciPy, which costs a fifth of a run and serves only `minimize_ipopt`."""

import sys
from importlib import import_module
from importlib.util import find_spec, module_from_spec
from types import ModuleType


def load_cyipopt() -> ModuleType:
    """Return the package, with its compiled part loaded. The rest loads when any of it is first asked for."""
    if "cyipopt" in sys.modules or not (spec := find_spec("cyipopt")) or not (loader := spec.loader):
        return import_module("cyipopt")
    package = sys.modules["cyipopt"] = module_from_spec(spec)

    def load_the_rest(name: str) -> object:
        del package.__getattr__
        loader.exec_module(package)
        return getattr(package, name)

    try:
        compiled = import_module("ipopt_wrapper")
        vars(package).update(
            Problem=compiled.Problem,
            IPOPT_VERSION=compiled.IPOPT_VERSION,
            __version__=import_module("cyipopt.version").__version__,
            __getattr__=load_the_rest,
        )
    except (ImportError, AttributeError):  # a release that is laid out in another way
        for name in [name for name in sys.modules if name.partition(".")[0] == "cyipopt"]:
            del sys.modules[name]
        return import_module("cyipopt")
    return package
