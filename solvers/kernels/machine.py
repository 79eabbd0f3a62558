"""Machine code for this processor, and its loading, which needs LLVM but not Numba."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import llvmlite.binding as llvm

ENTRY = "entry"  # int entry(const void *arguments, void *results), which returns 0 unless the kernel raised
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_char_p, ctypes.c_void_p)
_engines: list[Any] = []  # each owns the memory of its code


class MachineCode(NamedTuple):
    results: str  # a letter of `struct` for each, in brackets if they are a tuple
    object_file: bytes

    @classmethod
    def from_bytes(cls, stored: bytes) -> "MachineCode":
        results, _, object_file = stored.partition(b"\n")
        return cls(results.decode(), object_file)

    def to_bytes(self) -> bytes:
        return f"{self.results}\n".encode() + self.object_file

    def load(self) -> Callable[[bytes, Any], int]:
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(self.object_file))
        engine.finalize_object()
        _engines.append(engine)
        return _SIGNATURE(engine.get_function_address(ENTRY))


@cache
def processor() -> tuple[str, str, str]:
    """Return LLVM's names for the platform, the processor and its features."""
    features = ""
    with suppress(RuntimeError):  # LLVM cannot tell them everywhere
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def target_machine() -> Any:
    """Return a new one, set up as Numba's own is. An engine takes over the one that it is given."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, name, features = processor()
    target = llvm.Target.from_triple(triple)
    placing = {"x86": "static", "ppc": "pic"}.get(target.name[:3], "default")
    return target.create_target_machine(
        name, features, opt=3, reloc=placing, codemodel="jitdefault", jit=True
    )
