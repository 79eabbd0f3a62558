"""The versions of installed libraries."""

import os
import sys
from contextlib import suppress
from functools import cache


def installed_version(library: str) -> str:
    """Read it from the name of its folder if possible: `importlib.metadata` costs a fortieth of a run."""
    prefix = f"{library.replace('-', '_').lower()}-"
    for folder in sys.path:
        if versions := [
            name.removeprefix(prefix) for name in _distributions(folder) if name.startswith(prefix)
        ]:
            return versions[0]
    from importlib import metadata

    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:  # installed by other means than pip
        return "unknown"


@cache
def _distributions(folder: str) -> list[str]:
    """Return NAME-VERSION for each one that pip has put in this folder."""
    with suppress(OSError):
        names = (entry.name.lower() for entry in os.scandir(folder or "."))
        return [name.removesuffix(".dist-info") for name in names if name.endswith(".dist-info")]
    return []
