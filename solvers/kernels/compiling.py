"""The decorators that make kernels, and the call from Python into their machine code.

Numba takes longer to import than most searches take to run, so it is loaded only to compile. A kernel that
Python calls is compiled once for each kind of arguments (see `building`), kept on disk (see `cache`), and
from then on called through ctypes, which releases the GIL. Should that fail, as with a Numba whose private
names have changed, Numba compiles and calls the kernel plainly, in every process.

An entry kernel takes arrays, numbers, None, and tuples of these, which may be named. It returns None, a
number or a tuple of numbers. No kernel can allocate an array.
"""

import ctypes
import struct
import threading
import warnings
from collections.abc import Callable, Hashable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

from models.errors import one_line
from solvers.kernels import cache
from solvers.kernels.machine import MachineCode

Function = TypeVar("Function", bound=Callable[..., Any])
Words = list[int | float]

_C_ORDER, _F_ORDER, _ALIGNED_AND_WRITEABLE = 0x1, 0x2, 0x500  # NumPy's flags
_ALIKE: dict[type, type] = {np.int64: int, np.float64: float, np.bool_: bool, np.complex128: complex}
_WHOLE, _REAL = (int, np.integer, np.bool_), (float, np.floating)
_COMPILING = threading.RLock()


def kernel(function: Function) -> Function:
    """Compile a function that other kernels call, and only once, whatever integer constants they pass."""
    return cast(Function, _Kernel(function, "never"))


def inline_kernel(function: Function) -> Function:
    """Paste a function into its callers."""
    return cast(Function, _Kernel(function, "always"))


def entry_kernel(function: Function) -> Function:
    """Compile a function that Python calls too, and keep its machine code on disk where that is possible."""
    return cast(Function, _EntryKernel(function, "never"))


def intrinsic(definition: Callable[..., Any]) -> Any:
    """`numba.extending.intrinsic`, put off until a kernel that uses it is compiled."""
    return _Intrinsic(definition)


def numba_type(name: str) -> Any:
    """Return a type for an intrinsic's signature."""
    from numba import types

    return getattr(types, name)


class _Kernel:
    """Stands for a Numba dispatcher. Numba asks `_numba_type_` of a value that it does not know."""

    def __init__(self, function: Callable[..., Any], inline: str) -> None:
        update_wrapper(cast(Any, self), function)
        self.py_func, self.targetoptions = function, {"inline": inline}  # Numba inlines by these two

    def __call__(self, *arguments: Any) -> Any:
        """Run it as plain Python, which works unless it uses an intrinsic."""
        return self.py_func(*arguments)

    @property
    def _numba_type_(self) -> Any:
        from solvers.kernels.building import dispatcher

        return dispatcher(self.py_func)._numba_type_


class _EntryKernel(_Kernel):
    def __init__(self, function: Callable[..., Any], inline: str) -> None:
        super().__init__(function, inline)
        self._calls: dict[Hashable, Callable[[tuple[Any, ...], Words], Any]] = {}

    def __call__(self, *arguments: Any) -> Any:
        words: Words = []
        kinds = _flatten(arguments, words)
        if not (call := self._calls.get(kinds)):
            with _COMPILING:
                call = self._calls[kinds] = self._calls.get(kinds) or self._prepare(arguments, kinds, words)
        return call(arguments, words)

    def _prepare(self, arguments: tuple[Any, ...], kinds: Hashable, words: Words) -> Callable[..., Any]:
        file = cache.file_name(self.py_func, repr(kinds))
        if stored := cache.read(file):
            return _caller(MachineCode.from_bytes(stored), words)
        from solvers.kernels.building import build, dispatcher

        try:
            code = build(self.py_func, arguments)
        except Exception as error:  # a fault of the kernel's own comes again, from the plain call
            warnings.warn(f"{self.py_func.__name__} is compiled plainly: {one_line(error)}", stacklevel=3)
            plain = dispatcher(self.py_func)
            return lambda arguments, _: plain(*arguments)
        cache.write(file, code.to_bytes())
        return _caller(code, words)


class _Intrinsic:
    def __init__(self, definition: Callable[..., Any]) -> None:
        update_wrapper(cast(Any, self), definition)
        self._definition = definition

    @cached_property
    def _numba_type_(self) -> Any:
        from solvers.kernels.building import intrinsic_type

        return intrinsic_type(self._definition)


def _flatten(values: tuple[Any, ...], words: Words) -> tuple[Any, ...]:
    """Append the values' 8-byte words, as `building` reads them. Return all that decides their types."""
    kinds: list[Any] = []
    for value in values:
        if isinstance(value, np.ndarray):
            words.append(id(value))
            flags = value.flags.num  # an array with one row, or none, is in both orders and counts as in C's
            order = flags & _C_ORDER or flags & _F_ORDER
            kinds += value.dtype, value.ndim, order | flags & _ALIGNED_AND_WRITEABLE
            continue
        if isinstance(value, tuple):
            kinds.append((getattr(value, "_fields", None), _flatten(value, words)))
            continue
        if isinstance(value, _WHOLE):
            words.append(int(value))
        elif isinstance(value, _REAL):
            words.append(float(value))
        elif isinstance(value, complex):
            words += value.real, value.imag
        elif value is not None:
            raise TypeError(f"a kernel cannot be given a {type(value).__name__}")
        kinds.append(_ALIKE.get(type(value), type(value)))
    return tuple(kinds)


def _caller(code: MachineCode, words: Words) -> Callable[[tuple[Any, ...], Words], Any]:
    function = code.load()
    given = struct.Struct("=" + "".join("d" if isinstance(word, float) else "q" for word in words))
    returned = struct.Struct("=" + code.results.strip("()").replace("?", "?7x"))
    room, is_tuple = ctypes.c_char * returned.size, code.results.startswith("(")

    def call(_: tuple[Any, ...], words: Words) -> Any:
        out = room()
        if function(given.pack(*words), out):
            raise RuntimeError("a kernel raised an exception")
        results = returned.unpack(out)
        return results if is_tuple else results[0] if results else None

    return call
