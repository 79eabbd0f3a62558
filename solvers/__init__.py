"""How necklaces are found and shown.

The names in `__all__` are public and stay; the modules behind them may change.
"""

from typing import TYPE_CHECKING

from models.exports import export_lazily

if TYPE_CHECKING:
    from solvers.lattice.shortest import LatticeResult, find_lattice_polygon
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

__all__ = [
    "Addition",
    "Census",
    "EnergyMinimum",
    "Gap",
    "LatticeResult",
    "Polished",
    "Progress",
    "Record",
    "Result",
    "Store",
    "census",
    "find_lattice_polygon",
    "fit_power_law",
    "measure_gap",
    "minimise_energy",
    "polish",
    "solve",
    "twist_knot",
    "write_figure",
    "write_solid",
    "write_viewer",
]

export_lazily(__name__)
