"""The search methods by name. Each is the function `search` in the module of its name."""

import importlib
from typing import TYPE_CHECKING

from models.errors import InputError

if TYPE_CHECKING:
    from models.instance import Instance
    from solvers.search.interface import Method

METHOD_NAMES = ("hopping", "homotopy", "multistart", "crankshaft")


def get_method(name: str) -> "Method":
    if name not in METHOD_NAMES:
        raise InputError(f"unknown method {name!r}: choose from {', '.join(METHOD_NAMES)}")
    method: Method = importlib.import_module(f"solvers.search.{name}").search
    return method


def method_for(instance: "Instance") -> "Method":
    """Return the instance's method, unless that would ignore some of the problem."""
    method = get_method(instance.method)
    if instance.method != "hopping" and (instance.knot.is_link or instance.free_radii):
        problem = "with free radii" if instance.free_radii else "on a link"
        raise InputError(f"the method {instance.method} does not work {problem}: use hopping")
    restraints = instance.restraints
    if instance.method != "hopping" and restraints.keep_on_lattice:
        raise InputError(f"the method {instance.method} cannot keep spheres on the lattice: use hopping")
    if instance.method != "hopping" and restraints.minimise:
        raise InputError(f"the method {instance.method} cannot minimise a {restraints.minimise}: use hopping")
    if instance.method == "crankshaft" and restraints.words:
        raise InputError(f"the method crankshaft cannot keep to a {restraints.words[0]}: use another")
    if restraints.keep_on_lattice:
        from solvers.search import pinning

        return pinning.search
    if restraints.minimise:
        from solvers.search import shrinking

        return shrinking.search
    if instance.method != "hopping" and restraints.words:
        from solvers.search.hopping import seeding

        return seeding(method)
    return method
