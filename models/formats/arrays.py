"""Points in arrays, and in NumPy's .npy and .npz files. Nothing is ever unpickled."""

import io
import math
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from models.formats.foreign import refuse_pd_rows
from models.formats.parsed import TRANSPOSED, Fault, Mark, Parsed, starts_from
from models.formats.radii import FOURTH_COLUMN, are_tangent, radius_column
from models.formats.ratio import RATIO_KEY, stated_ratio
from models.formats.text import MAX_BYTES, SIZE_LIMIT

_RING_MEMBER = re.compile(r"(?:arr|ring|component)_?\d+")


def array_points(array: NDArray[Any]) -> Parsed:
    while array.ndim > 2 and len(array) == 1:
        array = array[0]
    if array.ndim == 3 and array.size and {3, 4} & {*array.shape[1:]}:
        return joined([array_points(ring) for ring in array], Mark.LISTS)
    if array.ndim == 2:
        refuse_pd_rows(array)
    if array.ndim == 2 and array.shape[1] == 4 and len(array) > 3:
        balls = array.astype(np.float64)
        if are_tangent(balls[:, :3], balls[:, 3]):
            return Parsed(balls[:, :3], notices=(FOURTH_COLUMN,), radii=balls[:, 3])
    if array.ndim != 2 or 3 not in array.shape:
        raise Fault(f"the array has shape {array.shape}; expected rows of x, y, z")
    if array.shape[1] == 3:
        return Parsed(array.astype(np.float64))
    return Parsed(array.T.astype(np.float64), notices=(TRANSPOSED,))


def joined(rings: Sequence[Parsed], mark: Mark) -> Parsed:
    """Put the rings one after another."""
    radii = [ring.radii for ring in rings if ring.radii is not None]
    if 0 < len(radii) < len(rings) or any(ring.starts for ring in rings):
        raise Fault("the lists are not alike: each must be one ring, and all or none must have radii")
    if len({ring.bond_ratio for ring in rings}) > 1:
        raise Fault("the lists differ in their bond ratio")
    return Parsed(
        np.vstack([ring.points for ring in rings]),
        notices=tuple(dict.fromkeys(notice for ring in rings for notice in ring.notices)),
        starts=starts_from([len(ring.points) for ring in rings]),
        mark=mark,
        radii=np.concatenate(radii) if radii else None,
        bond_ratio=rings[0].bond_ratio,
    )


def with_sizes(parsed: Parsed, sizes: Sequence[Any]) -> Parsed:
    """Part the points into rings of the sizes that the file gives."""
    if not all(type(size) is int and size > 0 for size in sizes) or sum(sizes) != len(parsed.points):
        raise Fault(f'"rings" must list whole numbers that add up to the {len(parsed.points)} points')
    if parsed.starts not in ((), starts_from(sizes)):
        raise Fault('"rings" disagrees with the lists of points')
    return replace(parsed, starts=starts_from(sizes), mark=Mark.CLOSED)


def with_radii(parsed: Parsed, radii: NDArray[Any]) -> Parsed:
    """One radius alone is that of every ball."""
    radii = np.repeat(radii, len(parsed.points)) if radii.size == 1 else radii
    if radii.size != len(parsed.points):
        cause = "a radius is missing" if radii.size < len(parsed.points) else "there are too many radii"
        raise Fault(f"{cause}: there are {radii.size} for {len(parsed.points)} points")
    return replace(parsed, radii=radii.ravel().astype(np.float64))


def numpy_points(data: bytes) -> Parsed | None:
    """Return the points of a .npy or .npz file, or None if `data` is neither."""
    if data.startswith(npy.MAGIC_PREFIX):
        return array_points(_load(data))
    if not data.startswith(b"PK\x03\x04") or (members := _npz_members(data)) is None:
        return None
    arrays = {name: _load(member) for name, member in members.items()}
    if "points" not in arrays:
        rings = [array_points(array) for array in arrays.values()]
        return joined(rings, Mark.LISTS) if len(rings) > 1 else rings[0]
    parsed = array_points(arrays["points"])
    if "rings" in arrays:
        parsed = with_sizes(parsed, arrays["rings"].ravel().tolist())
    if sizes := radius_column(list(arrays)):
        parsed = with_radii(parsed, sizes[1] * list(arrays.values())[sizes[0]])
    if RATIO_KEY in arrays:
        ratio = arrays[RATIO_KEY]
        parsed = replace(parsed, bond_ratio=stated_ratio(ratio.item() if ratio.size == 1 else ratio.tolist()))
    return parsed


def _npz_members(data: bytes) -> dict[str, bytes] | None:
    """Return the arrays that describe the polygon, by name."""
    members, room = {}, MAX_BYTES
    import zipfile

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if not archive.namelist() or not all(name.endswith(".npy") for name in archive.namelist()):
                return None
            names = [name.removesuffix(".npy") for name in archive.namelist()]
            if "points" in names:
                sizes = radius_column(names)
                names = [
                    n
                    for k, n in enumerate(names)
                    if n in ("points", "rings", RATIO_KEY) or (sizes and k == sizes[0])
                ]
            elif len(names) > 1 and not all(map(_RING_MEMBER.fullmatch, names)):
                raise Fault(f'the archive holds {len(names)} arrays; keep one, or name the polygon "points"')
            for name in names:
                with archive.open(f"{name}.npy") as stream:
                    members[name] = stream.read(room + 1)
                if (room := room - len(members[name])) < 0:
                    raise Fault(f"the array is larger than the {SIZE_LIMIT}")
    except Fault:
        raise
    except Exception as error:  # each decompressor has errors of its own
        raise Fault(f"the archive is damaged or cut off: {error}") from error
    return members


def _load(data: bytes) -> NDArray[Any]:
    """Check the header first: it alone decides how much memory NumPy would ask for."""
    stream = io.BytesIO(data)
    try:
        is_first_version = npy.read_magic(stream) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0)(
            stream
        )
    except Exception as error:  # the header is a Python literal, which can fail to parse in many ways
        raise Fault("the NumPy header is damaged or cut off") from error
    if dtype.hasobject:
        raise Fault("the array holds pickled objects, which are unsafe to load; save it with dtype=float")
    if dtype.kind not in "fiu":
        raise Fault(f"the array holds {dtype}, not real numbers")
    if math.prod(shape) * dtype.itemsize > len(data) - stream.tell():
        raise Fault(f"the file is cut off: it is too short for an array of shape {shape}")
    if math.prod(shape) * dtype.itemsize < len(data) - stream.tell():
        raise Fault("more data follows the array; keep one polygon in a file")
    try:
        return npy.read_array(io.BytesIO(data), allow_pickle=False)
    except ValueError as error:
        raise Fault(f"the NumPy file is damaged: {error}") from error
