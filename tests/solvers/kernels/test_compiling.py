import errno
import os
import pkgutil
import runpy
import sys
from pathlib import Path

import pytest
from numba.core import caching, dispatcher

from solvers.kernels import compiling
from solvers.kernels.compiling import cache_folder, is_complete, mark_complete

SOURCE = """
from solvers.kernels.compiling import entry_kernel

@entry_kernel
def double(x):
    return 2 * x
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(compiling, "_wanted", set())
    monkeypatch.setitem(sys.modules, "tiny", sys)  # Numba looks up a kernel's module when it loads the code
    file = tmp_path / "source" / "tiny.py"
    file.parent.mkdir()
    file.write_text(SOURCE)
    yield file
    assert list(file.parent.iterdir()) == [file]


def was_loaded(source, argument=21, answer=42):
    """Define and call the kernel afresh, as a new process would."""
    double = runpy.run_path(str(source), run_name="tiny")["double"]
    assert repr(double(argument)) == repr(answer)
    return bool(double.stats.cache_hits)


def failing(code):
    def fail(*_, **__):
        raise OSError(code, os.strerror(code))

    return fail


def test_code_is_kept_for_each_signature_and_version_of_the_source(source):
    assert [was_loaded(source), was_loaded(source, 0.5, 1.0)] == [False, False]
    assert [was_loaded(source), was_loaded(source, 0.5, 1.0)] == [True, True]
    source.write_text(SOURCE.replace("2 *", "3 *"))
    assert not was_loaded(source, 21, 63)


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: bytes(len(data)),
        lambda data: data[:600] + bytes([data[600] ^ 1]) + data[601:],  # a bit of the machine code
    ],
    ids=["empty", "cut off", "zeroed", "one bit"],
)
def test_damage_is_noticed_and_mended(source, damage):
    was_loaded(source)
    (file,) = cache_folder().iterdir()
    mark_complete("all")
    assert is_complete("all")
    file.write_bytes(damage(file.read_bytes()))
    assert not is_complete("all")
    assert [was_loaded(source), was_loaded(source)] == [False, True]
    assert is_complete("all")


def test_a_complete_read_only_cache_is_used(source, monkeypatch):
    was_loaded(source)
    mark_complete("all")
    opening = Path.open
    refuse = failing(errno.EROFS)
    monkeypatch.setattr(Path, "mkdir", refuse)
    monkeypatch.setattr(
        Path, "open", lambda path, mode="r", **rest: (refuse if "w" in mode else opening)(path, mode, **rest)
    )
    assert is_complete("all") and was_loaded(source)
    assert not was_loaded(source, 0.5, 1.0)


def test_a_full_disk_leaves_nothing_behind(source, monkeypatch):
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", failing(errno.ENOSPC))
        assert not was_loaded(source)
    assert not list(cache_folder().iterdir())
    mark_complete("all")
    assert not is_complete("all")


def test_kernels_run_where_the_folder_is_a_file(source, tmp_path):
    (tmp_path / "cache").touch()
    assert [was_loaded(source), was_loaded(source)] == [False, False]


def test_kernels_run_without_a_home(source, monkeypatch):
    def homeless():
        raise RuntimeError("Could not determine home directory.")

    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setattr(Path, "home", homeless)
    assert cache_folder() is None and not was_loaded(source)


NESTED = """
from solvers.kernels.compiling import entry_kernel, inline_kernel, kernel

@kernel
def times(x, factor):
    return factor * x

@inline_kernel
def twice(x):
    return times(x, 2)

@entry_kernel
def double(x):
    return twice(x)
"""


def remove(patch, name):
    """Take away a module's attribute, or a class's from whichever of its bases has it."""
    owner, attribute = name.rsplit(".", 1)
    owner = pkgutil.resolve_name(f"numba.{owner}")
    patch.delattr(
        next(each for each in getattr(owner, "__mro__", [owner]) if attribute in vars(each)), attribute
    )


@pytest.mark.parametrize(
    "name",
    [
        "core.cpu.CPUTargetOptions._nrt",
        "core.cpu.CPUTargetOptions.no_cpython_wrapper",
        "core.cpu.CPUTargetOptions.no_cfunc_wrapper",
        "core.compiler.CompileResult._rebuild",
        "core.compiler.CompileResult._reduce",
        "core.compiler.CompileResult.codegen",
        "core.codegen.JITCPUCodegen.magic_tuple",
    ],
)
def test_kernels_run_without_a_private_name_of_numbas(source, monkeypatch, name):
    source.write_text(NESTED)
    was_loaded(source)  # so there is code to load, and other code to save
    remove(monkeypatch, name)
    was_loaded(source)
    assert not was_loaded(source, 0.5, 1.0)


@pytest.mark.parametrize(
    "name", ["core.cpu.CPUTargetOptions", "core.dispatcher.Dispatcher.get_call_template", "types.unliteral"]
)
def test_kernels_are_defined_without_a_name_that_numba_itself_needs_to_compile(source, monkeypatch, name):
    source.write_text(NESTED)
    with monkeypatch.context() as patch:
        remove(patch, name)
        double = runpy.run_path(str(source), run_name="tiny")["double"]
    assert double(21) == 42


@pytest.mark.parametrize(
    "name",
    [
        "core.compiler.CompileResult",
        "core.serialize.dumps",
        "core.codegen.JITCodeLibrary.has_dynamic_globals",
    ],
)
def test_the_cache_does_without_a_name_that_numba_itself_needs_to_compile(source, monkeypatch, name):
    double = runpy.run_path(str(source), run_name="tiny")["double"]
    double(21)
    [(signature, result)] = double.overloads.items()
    remove(monkeypatch, name)
    double._cache.save_overload((*signature, "another"), result)
    assert double._cache.load_overload((*signature, "another"), double.targetctx) is None


def test_a_numba_that_ignores_the_cache_never_counts_as_cached(source, monkeypatch):
    ignored = property(lambda self: caching.NullCache(), lambda self, cache: None)
    monkeypatch.setattr(dispatcher.Dispatcher, "_cache", ignored, raising=False)
    assert [was_loaded(source), was_loaded(source)] == [False, False]
    mark_complete("all")
    assert not is_complete("all")
