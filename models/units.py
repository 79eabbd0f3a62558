"""The lengths by which a necklace is measured, in sphere radii."""

BOND = 2.0  # unit spheres touch when their centres are this far apart
TOLERANCE = 1e-10  # a bond error or overlap up to this still counts as valid
