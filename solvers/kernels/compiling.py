"""The decorators that compile kernels with Numba, and the cache that keeps their machine code.

Numba's own cache is not used. It misses a change in a file that a kernel calls into, runs damaged code,
lets disk errors through, and writes beside the source when its folder is read-only. Here the folder is
named after a hash of all the kernels, each file has a checksum, and any fault only means compiling again.

Every use of Numba's private names is here, and each only saves time. Where one is gone, a kernel is compiled
plainly, in every process.
"""

import contextlib
import hashlib
import inspect
import os
import pickle
import sys
from collections.abc import Callable
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar, cast

from models.errors import PearlsError
from models.storage import write_atomically

Function = TypeVar("Function", bound=Callable[..., Any])

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_wanted: set[str] = set()  # the files of the machine code that this process has asked for


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call, and only once, whatever integer constants they pass."""
    import numba

    compiled = _dispatcher(function, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    with contextlib.suppress(AttributeError):
        template, unliteral = compiled.get_call_template, numba.types.unliteral
        compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
    return cast(Function, compiled)


def inline_kernel(function: Function) -> Function:
    """Paste a function into its callers. Each kernel optimises all that it calls again, which this saves."""
    return cast(Function, _dispatcher(function, inline="always"))


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep its machine code on disk where that is possible."""
    compiled = _dispatcher(function, no_cfunc_wrapper=True)
    with contextlib.suppress(OSError):  # without its source, there is no telling when the code is stale
        compiled._cache = _MachineCode(function)
    return cast(Function, compiled)


def _dispatcher(function: Callable[..., Any], inline: str = "never", **private: bool) -> Any:
    """Return Numba's stand-in for the function, with those of the private options that Numba still has."""
    import numba

    private["_nrt"] = False  # without the reference counter, passing an array costs nothing
    known = {name: value for name, value in private.items() if _is_option(name)}
    return numba.njit(nogil=True, error_model="numpy", inline=inline, **known)(function)


def _is_option(name: str) -> bool:
    with contextlib.suppress(ImportError):
        from numba.core.cpu import CPUTargetOptions

        return hasattr(CPUTargetOptions, name)
    return False


def cache_folder() -> Path | None:
    """Return the folder for this version of the kernels, or None for a user who has no home."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen, _fingerprint())
    try:
        return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "pearls", _fingerprint())
    except RuntimeError:
        return None


def mark_complete(name: str) -> None:
    """List, under this name, the machine code that the process has used so far."""
    _write(name, "\n".join(sorted(_wanted)).encode())


def is_complete(name: str) -> bool:
    """Whether all the machine code listed under this name is on disk and undamaged."""
    files = (_read(name) or b"").decode().splitlines()
    return bool(files) and all(_read(file) is not None for file in files)


class _MachineCode:
    """What a Numba dispatcher asks of its cache. Each signature on each kind of CPU has one file."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"
        source = hashlib.sha256(Path(inspect.getfile(function)).read_bytes())  # it may be outside this folder
        self._version = source.hexdigest(), function.__code__.co_firstlineno

    @property
    def cache_path(self) -> str:
        return str(cache_folder())

    def load_overload(self, signature: Any, context: Any) -> Any:
        with contextlib.suppress(Exception):  # unpickling may raise anything, and so may a changed Numba
            from numba.core.compiler import CompileResult

            _wanted.add(file := self._file(signature, context.codegen()))
            if content := _read(file):
                return CompileResult._rebuild(context, *pickle.loads(content))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(ImportError, AttributeError, TypeError):
            from numba.core.serialize import dumps

            if not result.library.has_dynamic_globals:  # such code holds addresses of this process
                _write(self._file(signature, result.codegen), dumps(result._reduce()))

    def flush(self) -> None:
        """Nothing on disk goes stale: other source has other file names."""

    def _file(self, signature: Any, codegen: Any) -> str:
        key = repr((self._version, [_layout(each) for each in signature], codegen.magic_tuple()))
        return f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


def _layout(kind: Any) -> object:
    """Spell out a Numba type. Its own name leaves out the fields of a named tuple."""
    if hasattr(kind, "instance_class") and hasattr(kind, "fields"):
        return kind.instance_class.__name__, kind.fields, [_layout(each) for each in kind.types]
    return str(kind)


@cache
def _fingerprint() -> str:
    digest = hashlib.sha256(f"{sys.version} {version('numba')} {version('llvmlite')} {__file__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]


def _read(name: str) -> bytes | None:
    """Return what `_write` was given, or None if the file is missing, unreadable or damaged."""
    if folder := cache_folder():
        with contextlib.suppress(OSError):
            stored = (folder / name).read_bytes()
            if stored[:_CHECKSUM_BYTES] == _checksum(name, stored[_CHECKSUM_BYTES:]):
                return stored[_CHECKSUM_BYTES:]
    return None


def _write(name: str, content: bytes) -> None:
    if folder := cache_folder():
        with contextlib.suppress(PearlsError):
            write_atomically(folder / name, _checksum(name, content) + content)


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(name.encode() + content).digest()
