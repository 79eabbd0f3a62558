"""From a kernel and all that it calls to one piece of machine code.

Left to itself, Numba has LLVM optimise and compile each function together with all that it calls, so the
innermost are done a dozen times. Here Numba only writes each function's LLVM code (see `pieces`), and
these are linked, optimised and compiled once. The two modules hold every use of Numba's private names.
"""

import ctypes
import sys
import threading
from collections.abc import Callable, Iterator
from functools import cache
from itertools import count, islice
from typing import Any

import llvmlite.binding as llvm
import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target

from solvers.kernels.machine import ENTRY, MachineCode, target_machine

_WORD = ir.IntType(64)
_thread = threading.local()  # `is_building` while this thread is inside `build`


def build(function: Callable[..., Any], arguments: tuple[Any, ...]) -> MachineCode:
    """Compile a kernel for arguments of these kinds."""
    from numba.core.compiler_lock import global_compiler_lock

    from solvers.kernels.pieces import hide_all_but, writing

    if sys.maxsize < 2**32:
        raise RuntimeError("addresses must be of 8 bytes")
    kinds = tuple(map(numba.typeof, arguments))
    with global_compiler_lock:
        _thread.is_building = True
        try:
            (compiled := dispatcher(function)).compile(kinds)
            pieces = writing.finish()
        except BaseException:  # the next build must not count on a piece that was never written
            writing.abandon()
            _dispatcher.cache_clear()
            raise
        finally:
            _thread.is_building = False
        entry, results = _entry(compiled.overloads[kinds])
        module = llvm.parse_assembly(str(entry))
        for piece in pieces:
            module.link_in(llvm.parse_bitcode(piece))
        hide_all_but(module, {ENTRY})
        module.verify()
        _optimise(module, machine := target_machine())
        _require_self_contained(module)
        return MachineCode(results, machine.emit_object(module))


def dispatcher(function: Callable[..., Any]) -> Any:
    """Return Numba's stand-in for a kernel: a piece within `build`, and elsewhere a plain one."""
    return _dispatcher(function, getattr(_thread, "is_building", False))


def intrinsic_type(definition: Callable[..., Any]) -> Any:
    made = numba.extending.intrinsic(definition)
    cpu_target.typing_context.refresh()
    return cpu_target.typing_context.resolve_value_type(made)


@cache
def _dispatcher(function: Callable[..., Any], is_piece: bool) -> Any:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
    if not is_piece:
        return numba.njit(**options)(function)
    from solvers.kernels.pieces import PieceCompiler

    options |= {"_nrt": False}  # without the reference counter, passing an array costs nothing
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "pipeline_class": PieceCompiler}
    compiled = numba.njit(**options)(function)
    template = compiled.get_call_template
    compiled.get_call_template = lambda args, kws: template(tuple(map(types.unliteral, args)), kws)
    return compiled


def _entry(compiled: Any) -> tuple[ir.Module, str]:
    """Return the function that Python calls, and the letters of its results."""
    context, signature = compiled.target_context, compiled.signature
    kinds, returned = signature.args, signature.return_type
    module = context.create_module(ENTRY)
    function = ir.Function(module, ir.FunctionType(ir.IntType(32), [_WORD.as_pointer()] * 2), ENTRY)
    builder, (given, out) = ir.IRBuilder(function.append_basic_block()), function.args
    words = _words_at(builder, builder.ptrtoint(given, _WORD))
    values = [_value(context, builder, kind, words) for kind in kinds]
    callee = context.declare_function(module, compiled.fndesc)
    status, result = context.call_conv.call_function(builder, callee, returned, kinds, values)
    results = [] if returned == types.none else [(returned, result)]
    if is_tuple := isinstance(returned, types.BaseTuple):
        results = list(zip(returned, cgutils.unpack_tuple(builder, result), strict=True))
    letters = ""
    for place, (kind, value) in enumerate(results):
        letter, wide = _as_word(types.unliteral(kind))
        value = context.get_value_as_data(builder, wide, context.cast(builder, value, kind, wide))
        builder.store(
            value, builder.bitcast(builder.gep(out, [_WORD(place)]), value.type.as_pointer()), align=1
        )
        letters += letter
    builder.ret(builder.zext(status.is_error, ir.IntType(32)))
    return module, f"({letters})" if is_tuple else letters


def _words_at(builder: Any, address: Any) -> Iterator[Any]:
    first = builder.inttoptr(address, _WORD.as_pointer())
    return (builder.load(builder.gep(first, [_WORD(place)]), align=1) for place in count())


def _as_word(kind: Any) -> tuple[str, Any]:
    if isinstance(kind, types.Integer):
        return ("q", types.int64) if kind.signed else ("Q", types.uint64)
    return {types.Boolean: ("?", types.boolean), types.Float: ("d", types.float64)}[type(kind)]


def _value(context: Any, builder: Any, kind: Any, words: Iterator[Any]) -> Any:
    """Put together an argument from the words into which `compiling` has flattened it."""
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder)
        fields = _words_at(builder, builder.add(next(words), _WORD(object.__basicsize__)))
        address, _, *lists = islice(fields, 4)  # of NumPy's PyArrayObject, whose layout is part of its C API
        shape, strides = (list(islice(_words_at(builder, each), kind.ndim)) for each in lists)
        data = builder.inttoptr(address, array.data.type)
        size = _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))
        context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None)
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        return context.make_tuple(builder, kind, [_value(context, builder, each, words) for each in kind])
    if isinstance(kind, types.Complex):
        number = context.make_complex(builder, kind)
        number.real, number.imag = (_value(context, builder, types.float64, words) for _ in range(2))
        return number._getvalue()
    if isinstance(kind, types.Float):
        return context.cast(builder, builder.bitcast(next(words), ir.DoubleType()), types.float64, kind)
    if isinstance(kind, types.Boolean):
        return builder.trunc(next(words), ir.IntType(1))
    if kind == types.none:
        return context.get_dummy_value()
    return context.cast(builder, next(words), types.int64, kind)


def _optimise(module: Any, machine: Any) -> None:
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization, options.slp_vectorization = True, False
    passes = llvm.create_pass_builder(machine, options)
    pruning = llvm.create_new_module_pass_manager()  # of the pieces of other entry kernels
    pruning.add_global_dead_code_eliminate_pass()
    pruning.run(module, passes)
    passes.getModulePassManager().run(module, passes)


def _require_self_contained(module: Any) -> None:
    """Another process must find all that the code needs, without Numba: LLVM ends one that does not."""
    system = ctypes.CDLL(None)
    for each in (*module.functions, *module.global_variables):
        is_llvms = each.name.startswith("llvm.") and not each.name.startswith("llvm.powi")
        is_foreign = each.is_declaration and not is_llvms and not hasattr(system, each.name)
        if is_foreign or each.name.startswith("numba.dynamic.globals"):
            raise RuntimeError(f"the code needs {each.name}, which only this process has")
