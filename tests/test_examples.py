import re
from pathlib import Path

import pytest

from models import read_necklace

ROOT = Path(__file__).parents[1]
GUIDE = "docs/guides/conditions.md"
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


def examples(page):
    return EXAMPLE.findall((ROOT / page).read_text(encoding="utf-8"))


@pytest.fixture
def run_page(capsys, tmp_path, monkeypatch):
    """Run a page's examples in order, hold each to the output under it, and return the names they made."""
    monkeypatch.chdir(tmp_path)

    def run(page):
        names = {}
        for code, shown in examples(page):
            exec(code, names)
            assert capsys.readouterr().out == shown, code
        return names

    return run


def test_the_examples_run_as_printed(run_page):
    names = run_page("docs/examples.md")
    assert Path("4_1.pdf").read_bytes().startswith(b"%PDF")
    assert '<dd id="knot">L2a1</dd>' in Path("hopf.html").read_text(encoding="utf-8")
    assert Path("trefoil.stl").stat().st_size > 1000
    assert read_necklace("4_1.tsv").necklace == names["polished"].necklace


def test_the_readme_has_a_model_in_ten_lines_that_runs_as_printed(run_page):
    [(code, _)] = examples("README.md")
    assert len(code.splitlines()) <= 10
    points = run_page("README.md")["model"].necklace().points
    assert points[0, 2] - points[12, 2] > 6 - 1e-9


def test_the_guide_to_conditions_runs_as_printed(run_page):
    names = run_page(GUIDE)
    assert names["flat"].objective < sum(names["found"].necklace.points[:, 2] ** 2)


def test_the_guide_shows_the_backend_that_is_tested():
    _, _, code = (ROOT / "docs/slsqp.py").read_text(encoding="utf-8").partition("\n\n")
    assert (code, "") in examples(GUIDE)
