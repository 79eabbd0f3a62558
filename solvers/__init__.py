"""How necklaces are found and shown.

The names in `__all__` are public and stay; the modules behind them may change.
"""

# ruff: noqa: F401
import sys
from typing import TYPE_CHECKING

from models.exports import LazyPackage

if TYPE_CHECKING:  # for editors and type checkers; a running program finds the names through `_HOMES`
    from solvers.backends.problem import Problem
    from solvers.lattice.shortest import LatticeResult, find_lattice_polygon
    from solvers.modelling.in_casadi import casadi_model
    from solvers.modelling.in_pyomo import pyomo_model
    from solvers.pictures import write_viewer
    from solvers.pictures.figure import write_figure
    from solvers.pictures.solid import write_solid
    from solvers.polish import Polished, polish
    from solvers.records import Addition, Record, Store
    from solvers.result import Result
    from solvers.runtime.progress import Progress
    from solvers.solve import solve
    from solvers.studies.census.counting import census
    from solvers.studies.census.optima import Census
    from solvers.studies.growth.families import twist_knot
    from solvers.studies.growth.fit import fit_power_law
    from solvers.studies.growth.gap import Gap, measure_gap
    from solvers.studies.md_energy.minimum import EnergyMinimum, minimise_energy

_HOMES = {
    "solvers.backends.problem": ["Problem"],
    "solvers.lattice.shortest": ["LatticeResult", "find_lattice_polygon"],
    "solvers.modelling.in_casadi": ["casadi_model"],
    "solvers.modelling.in_pyomo": ["pyomo_model"],
    "solvers.pictures": ["write_viewer"],
    "solvers.pictures.figure": ["write_figure"],
    "solvers.pictures.solid": ["write_solid"],
    "solvers.polish": ["Polished", "polish"],
    "solvers.records": ["Addition", "Record", "Store"],
    "solvers.result": ["Result"],
    "solvers.runtime.progress": ["Progress"],
    "solvers.solve": ["solve"],
    "solvers.studies.census.counting": ["census"],
    "solvers.studies.census.optima": ["Census"],
    "solvers.studies.growth.families": ["twist_knot"],
    "solvers.studies.growth.fit": ["fit_power_law"],
    "solvers.studies.growth.gap": ["Gap", "measure_gap"],
    "solvers.studies.md_energy.minimum": ["EnergyMinimum", "minimise_energy"],
}
__all__ = sorted(name for names in _HOMES.values() for name in names)
sys.modules[__name__].__class__ = LazyPackage
