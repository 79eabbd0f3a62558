import re
from pathlib import Path

from models import read_necklace

PAGE = (Path(__file__).parents[1] / "docs/examples.md").read_text(encoding="utf-8")
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\n```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


def test_the_examples_run_as_printed(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for code, shown in EXAMPLE.findall(PAGE):
        exec(code, names)
        assert capsys.readouterr().out == shown, code
    assert Path("4_1.pdf").read_bytes().startswith(b"%PDF")
    assert '<dd id="knot">L2a1</dd>' in Path("hopf.html").read_text(encoding="utf-8")
    assert Path("trefoil.stl").stat().st_size > 1000
    assert read_necklace("4_1.tsv").necklace == names["polished"].necklace
