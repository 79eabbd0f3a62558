import pytest

from models.instance import Instance
from solvers.cli.progress import compile_with_notice
from solvers.search import warm_up
from solvers.search.warm_up import CONDITIONS, LATTICE, LAYERS, PINS, PLAIN, RADII, compile_kernels


@pytest.mark.parametrize(
    ("settings", "parts"),
    [
        ({}, [PLAIN]),
        ({"bond_ratio": 0.97}, [PLAIN]),
        ({"height": 4}, [LAYERS, CONDITIONS]),
        ({"spheres": 24, "minimise": "cavity"}, [PLAIN, CONDITIONS]),
        ({"spheres": 19, "keep_on_lattice": True}, [PLAIN, PINS]),
        ({"free_radii": True}, [RADII]),
    ],
)
def test_the_notice_names_each_part_that_is_missing_once(monkeypatch, capsys, settings, parts):
    on_disk = {LATTICE}
    monkeypatch.setattr(warm_up, "_ready", set())
    monkeypatch.setattr(warm_up, "is_complete", on_disk.__contains__)
    monkeypatch.setattr(warm_up, "_run_tiny_job", on_disk.add)
    for _ in range(2):
        compile_with_notice(Instance("4_1", **settings))
    first, *steps, last = capsys.readouterr().err.splitlines()
    assert "compiling the search" in first and "compiled in" in last
    assert steps == [f"pearls:   {k} of {len(parts)}: {part}" for k, part in enumerate(parts, 1)]


def test_a_cache_that_cannot_be_written_is_named_once(monkeypatch, capsys, tmp_path):
    compile_kernels()  # from the usual cache
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    monkeypatch.setattr("solvers.search.warm_up._ready", set())
    compile_with_notice()
    compile_with_notice()
    assert capsys.readouterr().err.count(f"cannot keep the compiled search in {tmp_path}") == 1
