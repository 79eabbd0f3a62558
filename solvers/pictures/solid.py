"""A necklace as a solid for a 3D printer, with one piece for each ring.

Tangent spheres meet only in points, so neighbours are joined by a neck. The spheres are also a little
small: at full size the contacts of a tight necklace would fuse, and the solid would no longer be the knot.
Among free radii the smallest ball gets the size of a unit sphere, so the necks and gaps below still fit.
"""

import math
import struct
from pathlib import Path

import numpy as np
from manifold3d import Manifold, OpType
from numpy.typing import NDArray

from models.drawing.view import in_best_view
from models.geometry import Points, edge_vectors
from models.necklace import BOND, Necklace, Polygon
from models.storage import write_atomically
from solvers.pictures.arguments import checked_path, with_verdict

BOND_MM = 12.0  # a ten-crossing record is then about the size of a fist
GAP_MM = 0.5  # between spheres that touch; common printers keep this much open
NECK_MM = 5.0  # a diameter: under half a bond, so that necks at 60 degrees meet only inside their sphere
SPHERE_SEGMENTS, NECK_SEGMENTS = 48, 25  # no common factor, so that their edges do not line up
SLIVER_MM = 1e-3  # STL's single precision would collapse features far smaller than this
HEADER = b"pearls necklace, millimetres".ljust(80)
FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attributes", "<u2")])


def write_solid(necklace: Polygon, path: str | Path) -> None:
    """Write a necklace as a binary STL for a 3D printer: in millimetres, with one piece for each ring.

    Unit spheres lie 12 mm apart and are joined by necks. Those that touch are kept 0.5 mm clear.
    A bond ratio changes that distance. No container is printed.
    """
    path = checked_path(path)
    meshes = [piece.to_mesh64() for piece in _pieces(in_best_view(with_verdict(necklace)[0]))]
    triangles = np.vstack([np.asarray(m.vert_properties)[:, :3][np.asarray(m.tri_verts)] for m in meshes])
    write_atomically(path, _stl(triangles - triangles.min(axis=(0, 1))))


def _pieces(seen: Necklace) -> list[Manifold]:
    centres, radii = (each / seen.least_radius * BOND_MM / BOND for each in (seen.points, seen.ball_radii))
    spheres = {radius: Manifold.sphere(radius - GAP_MM / 2, SPHERE_SEGMENTS) for radius in set(radii)}
    parts = [spheres[radius].translate(centre) for centre, radius in zip(centres, radii, strict=True)]
    width = _neck_width(seen)
    parts += [_neck(*edge, width) for edge in zip(centres, edge_vectors(centres, seen.rings), strict=True)]
    pieces = Manifold.batch_boolean(parts, OpType.Add).simplify(SLIVER_MM).decompose()
    largest = sorted(pieces, key=Manifold.volume)[-len(seen.rings) :]
    return [piece for piece in largest if piece.volume() > 0]  # not the bubbles between overlapping spheres


def _neck_width(seen: Necklace) -> float:
    """A long bond can pass close to another bond, or to a sphere, and must not fuse with it."""
    if (ratio := seen.bond_ratio) <= 1:
        return NECK_MM
    to_bond = max(seen.edge_distance, math.sqrt(4 - 2 * ratio**2))  # the latter holds if it is valid
    to_sphere = math.sqrt(4 - ratio**2) - 1
    return min(NECK_MM, min(to_bond, 2 * to_sphere) * BOND_MM / BOND - GAP_MM)


def _neck(start: Points, step: Points, width: float) -> Manifold:
    length = float(np.linalg.norm(step))
    if length < SLIVER_MM:
        return Manifold()
    tilt, turn = np.degrees([np.arctan2(np.hypot(*step[:2]), step[2]), np.arctan2(step[1], step[0])])
    upright = Manifold.cylinder(length, width / 2, width / 2, NECK_SEGMENTS)
    return upright.rotate((0, tilt, turn)).translate(start)


def _stl(triangles: NDArray[np.float64]) -> bytes:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    facets = np.zeros(len(triangles), FACET)
    facets["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    facets["corners"] = triangles
    return HEADER + struct.pack("<I", len(facets)) + facets.tobytes()
