import errno
import os
import pkgutil
import runpy
import sys
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
import pytest

from solvers.kernels import building, cache, pieces
from solvers.kernels.cache import cache_folder, is_complete, mark_complete
from solvers.kernels.compiling import entry_kernel, kernel

SOURCE = """
from solvers.kernels.compiling import entry_kernel

@entry_kernel
def double(x):
    return 2 * x
"""


@pytest.fixture
def source(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "_wanted", set())
    monkeypatch.setitem(sys.modules, "tiny", sys)  # Numba looks up a kernel's module as it compiles
    file = tmp_path / "source" / "tiny.py"
    file.parent.mkdir()
    file.write_text(SOURCE)
    yield file
    assert list(file.parent.iterdir()) == [file]


def was_loaded(source, argument=21, answer=42):
    """Define and call the kernel afresh, as a new process would."""
    double = runpy.run_path(str(source), run_name="tiny")["double"]
    with mock.patch.object(building, "build", wraps=building.build) as build:
        assert repr(double(argument)) == repr(answer)
    return not build.called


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
        lambda data: data[:100] + bytes([data[100] ^ 1]) + data[101:],  # a bit of the machine code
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


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("child_dies", [False, True])
def test_pieces_are_written_by_children_or_in_their_stead(source, monkeypatch, child_dies):
    source.write_text(NESTED)
    monkeypatch.setattr(pieces, "WORTH_A_PROCESS", 1)
    monkeypatch.setattr(pieces, "_spare_cores", lambda: 1)
    if child_dies:
        monkeypatch.setattr(pieces, "_write_and_exit", lambda *_: os._exit(9))
    with mock.patch.object(os, "fork", wraps=os.fork) as fork:
        assert not was_loaded(source)
    assert fork.called and was_loaded(source)


@pytest.mark.filterwarnings("error::UserWarning")
def test_an_interrupted_compilation_can_be_done_again(source):
    source.write_text(NESTED)
    double = runpy.run_path(str(source), run_name="tiny")["double"]
    with (
        mock.patch.object(pieces, "_bitcode", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        double(21)
    assert double(21) == 42


def remove(patch, name):
    """Take away a module's attribute, or a class's from whichever of its bases has it."""
    owner, attribute = name.rsplit(".", 1)
    owner = pkgutil.resolve_name(f"numba.{owner}")
    patch.delattr(
        next(each for each in getattr(owner, "__mro__", [owner]) if attribute in vars(each)), attribute
    )


@pytest.mark.parametrize(
    "name", ["core.cpu.CPUTargetOptions._nrt", "core.cpu.CPUTargetOptions.no_cfunc_wrapper"]
)
def test_kernels_run_uncached_without_a_private_name_of_numbas(source, monkeypatch, name):
    source.write_text(NESTED)
    assert not was_loaded(source, 0.5, 1.0)
    remove(monkeypatch, name)
    with pytest.warns(UserWarning, match="compiled plainly"):
        assert [was_loaded(source), was_loaded(source)] == [False, False]
    mark_complete("all")
    assert not is_complete("all")


def test_code_that_needs_numbas_own_library_is_never_kept(source):
    source.write_text("import math" + SOURCE.replace("2 * x", "math.gamma(x)"))
    with pytest.warns(UserWarning, match="numba_gamma"):
        assert not was_loaded(source, 4.0, 6.0)
    assert not cache_folder().exists()


class Parts(NamedTuple):
    table: np.ndarray
    extra: np.ndarray | None
    pair: tuple


@kernel
def first_of(extra):
    return 0 if extra is None else extra[0]


@entry_kernel
def probe(parts, flag, number, z):
    parts.table[1, 0] = 7
    return (
        parts.table[0, 1],
        first_of(parts.extra),
        not flag,
        number * z.imag,
        parts.pair[1] - parts.table.size,
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("lay", [np.array, np.asfortranarray, lambda table: table.repeat(2, 1)[::-1, ::2]])
def test_every_kind_of_argument_and_result_crosses_unchanged(lay):
    for extra in (None, np.array([-3], np.int8)):
        table = lay(np.arange(6, dtype=np.float32).reshape(2, 3))
        arguments = Parts(table, extra, (0.5, -(2**62))), np.False_, np.float32(1.5), 1 - 2j
        results = probe(*arguments)
        assert table[1, 0] == 7
        assert results == probe.py_func(*arguments) and list(map(type, results)) == [
            float,
            int,
            bool,
            float,
            int,
        ]


def test_a_kernel_that_raises_is_not_taken_for_one_that_answered(source):
    source.write_text(SOURCE.replace("return 2 * x", "if x < 0:\n        raise ValueError\n    return 2 * x"))
    assert not was_loaded(source)
    with pytest.raises(RuntimeError, match="raised"):
        was_loaded(source, -1)


def test_arguments_that_numba_types_alike_share_their_code(source):
    source.write_text(SOURCE.replace("2 * x", "len(x[0]) * x[1]"))
    assert not was_loaded(source, (np.zeros((2, 3)), 21), 42)
    assert was_loaded(source, (np.zeros((1, 3)), np.int64(21)), 21)
    assert was_loaded(source, (np.zeros((0, 3)), 21), 0)
    assert not was_loaded(source, (np.zeros((2, 3), order="F"), 21), 42)
