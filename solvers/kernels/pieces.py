"""Numba's part in compiling: it types each kernel and writes its LLVM code, which is called a piece here.

Typing must go in order, but the pieces are independent. So they are put off, and written on any free core.
"""

import contextlib
import os
import signal
import tempfile
from pathlib import Path
from typing import IO, Any

import llvmlite.binding as llvm
from numba.core import compiler, funcdesc, lowering, targetconfig
from numba.core.compiler_machinery import LoweringPass, register_pass

from solvers.kernels.machine import target_machine

# These serve features that no kernel uses: array expressions, closures and `with`.
NEEDLESS_PASSES = {"nopython_rewrites", "inline_closure_likes", "with_lifting"}
WORTH_A_PROCESS = 1000  # statements of Numba's, which take about a quarter of a second to write


class Piece:
    """One typed function. It stands in for the library that Numba would have it written to."""

    def __init__(self, state: Any) -> None:
        self._state, self._libraries, self._text = state, list[Any](), ""
        self.size = sum(len(block.body) for block in state.func_ir.blocks.values())
        self.descriptor = funcdesc.PythonFunctionDescriptor.from_specialized_function(
            state.func_ir,
            state.typemap,
            state.return_type,
            state.calltypes,
            state.targetctx.mangler,
            inline=False,
            noalias=False,
            abi_tags=(),
        )

    def write(self) -> tuple[str, list[Any]]:
        """Return its code, and the libraries of Numba's own that this calls."""
        state, context = self._state, self._state.targetctx
        with targetconfig.ConfigStack().enter(state.flags), context.push_code_library(self):
            lowering.Lower(context, self, self.descriptor, state.func_ir, state.metadata).lower()
        return self._text, self._libraries

    def create_ir_module(self, name: str) -> Any:
        return self._state.targetctx.create_module(name)

    def add_ir_module(self, module: Any) -> None:
        self._text = str(module)

    def add_linking_library(self, library: Any) -> None:
        self._libraries.append(library)


class Writing:
    """All the pieces of this process: those that wait, those being written, and the bitcode of the rest."""

    def __init__(self) -> None:
        self._waiting: list[Piece] = []
        self._children: dict[int, tuple[list[Piece], IO[bytes]]] = {}
        self._written: list[bytes] = []

    def add(self, piece: Piece) -> None:
        self._waiting.append(piece)
        self._hand_over(len(self._waiting))

    def finish(self) -> list[bytes]:
        while self._waiting or self._children:
            self._waiting.sort(key=lambda piece: piece.size)
            self._hand_over(len(self._waiting) - 1)
            if self._waiting:
                share = 1 if self._children else len(self._waiting)
                self._written.append(_bitcode(self._waiting[-share:]))
                del self._waiting[-share:]
            elif self._children:
                self._collect(next(iter(self._children)), wait=True)
        return self._written

    def abandon(self) -> None:
        for child, (_, file) in self._children.items():
            with file, contextlib.suppress(OSError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
        self._waiting, self._children, self._written = [], {}, []

    def _hand_over(self, count: int) -> None:
        """Have a child process write the first so many, if a core is free and they are worth it."""
        for child in list(self._children):
            self._collect(child, wait=False)
        pieces = self._waiting[:count]
        if sum(piece.size for piece in pieces) < WORTH_A_PROCESS or len(self._children) >= _spare_cores():
            return
        with contextlib.suppress(OSError):
            file = tempfile.TemporaryFile()  # noqa: SIM115
            if not (child := os.fork()):
                _write_and_exit(pieces, file)
            self._children[child] = pieces, file
            del self._waiting[:count]

    def _collect(self, child: int, wait: bool) -> None:
        """Take a child's work once it has ended. What it failed to write, this process does itself."""
        try:
            ended, status = os.waitpid(child, 0 if wait else os.WNOHANG)
        except ChildProcessError:  # the program ignores its children's ends
            ended, status = child, 1
        if ended:
            pieces, file = self._children.pop(child)
            with file:
                file.seek(0)
                self._written.append(_bitcode(pieces) if status else file.read())


writing = Writing()


@register_pass(mutates_CFG=False, analysis_only=False)
class _PuttingOff(LoweringPass):
    """Tell Numba how to call the function, and leave its writing for later."""

    _name = "pearls_putting_off"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        piece = Piece(state)
        key = (
            piece.__sizeof__
        )  # Numba knows a compiled function by a built-in one, which is never called here
        state.targetctx.insert_user_function(key, piece.descriptor, [])
        state["cr"] = compiler._LowerResult(piece.descriptor, call_helper=None, cfunc=key, env=None)
        writing.add(piece)
        return True


class PieceCompiler(compiler.Compiler):
    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [
            (_PuttingOff if step.name() == "native_lowering" else step, about)
            for step, about in pipeline.passes
            if step.name() not in NEEDLESS_PASSES
        ]
        return [pipeline]


def _spare_cores() -> int:
    """Only on Linux, and only in a process with one thread, is it safe to fork."""
    with contextlib.suppress(OSError, AttributeError):
        if len(list(Path("/proc/self/task").iterdir())) == 1:
            return len(os.sched_getaffinity(0)) - 1
    return 0


def _write_and_exit(pieces: list[Piece], file: IO[bytes]) -> None:
    status = 1
    try:
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())  # they are for the parent to act on
        file.write(_bitcode(pieces))
        file.flush()
        status = 0
    finally:
        os._exit(status)


def _bitcode(pieces: list[Piece]) -> bytes:
    """Write the pieces as one module, with private copies of what they use of Numba's, and tidy it."""
    texts, libraries = zip(*(piece.write() for piece in pieces), strict=True)
    module, *others = map(llvm.parse_assembly, texts)
    for other in others:
        module.link_in(other)
    for library in dict.fromkeys(each for some in libraries for each in some):
        module.link_in(library._get_module_for_linking(), preserve=True)
    hide_all_but(module, {piece.descriptor.llvm_func_name for piece in pieces})
    passes = llvm.create_pass_builder(target_machine(), llvm.create_pipeline_tuning_options(speed_level=1))
    tidying = llvm.create_new_module_pass_manager()
    tidying.add_sroa_pass()
    tidying.add_instruction_combine_pass()
    tidying.add_simplify_cfg_pass()
    tidying.run(module, passes)
    return bytes(module.as_bitcode())


def hide_all_but(module: Any, names: set[str]) -> None:
    """LLVM may drop or reshape what is hidden, and it clashes with nothing in another module."""
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration and each.name not in names:
            each.linkage = "internal"
