"""Experiments on the paper's open questions. `STUDIES` gives the module of each, and what it asks.

A study has `pieces(settings)`, its units of work, and `report(rows, folder)`, which writes its table and
plot from their rows and returns a summary. One that needs several files has a folder, and those two
functions are in its `study.py`. `ledger` runs a study, and `outputs` writes its files.
"""

STUDIES = {
    "part-lattice": ("part_lattice", "how many spheres can stay on the FCC lattice"),
    "crankshaft": ("crankshaft", "which knots beat the lattice by crankshaft moves alone"),
    "energy": ("md_energy.study", "the least minimum-distance energy at each count"),
    "display-case": ("display_case", "the fewest spheres between two planes, against their distance"),
    "conditions": ("conditions", "the fewest spheres against bond ratio, least angle and tube width"),
    "trefoil": ("census.study", "a census of the 14-sphere trefoil's local optima"),
    "growth": ("growth.study", "how the saving over the lattice grows with the crossing number"),
    "near-misses": ("near_misses.study", "whether other kinds of start close the nearest misses"),
    "settled": ("settled", "how many records and polygons past 10 crossings a default run beats"),
    "staircase": ("staircase", "the fewest spheres that tie a knot, against the bond ratio"),
}
