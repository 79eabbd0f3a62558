import argparse
import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pytest
import yaml

from models import read_instance, read_necklace
from models.version import __version__
from solvers.cli.main import COMMANDS, GROUPS, build_parser

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
CONTRIBUTING = (ROOT / "docs/contributing.md").read_text()
REFERENCE = (ROOT / "docs/reference/commands.md").read_text()
MOST_WORDS = 24_000
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
DECIMAL = re.compile(r"\d+\.\d+(?:e-\d+)?")


def blocks(text, language):
    return [body for kind, body in FENCED.findall(text) if kind == language]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", FENCED.sub("", page.read_text()), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def as_pattern(shown):
    """Three dots stand for any lines. Decimals depend on the route of a search, so any will do."""
    return "".join(
        r"(?:.*\n)*" if line.strip() == "..." else DECIMAL.pattern.join(map(re.escape, DECIMAL.split(line)))
        for line in shown.splitlines(keepends=True)
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_a_file_and_a_heading(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", FENCED.sub("", page.read_text())):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_the_manual_is_short():
    manual = [page for page in PAGES if page.parent.name not in ("proofs", "studies")]
    assert sum(len(page.read_text().split()) for page in manual) <= MOST_WORDS


def parsers(name, parser):
    """Yield the command or, if it has some, its sub-commands."""
    inner = [each.choices for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
    if not inner:
        yield name, parser
    for word, each in inner[0].items() if inner else ():
        yield from parsers(f"{name} {word}".strip(), each)


def section(heading):
    return re.search(rf"^#+ {heading}\n(.*?)(?=^#|\Z)", REFERENCE, re.MULTILINE | re.DOTALL)[1]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_a_section_and_each_option_has_help(command):
    """The site puts the help into the section, so this is what keeps the reference complete."""
    assert f"\n## {command}\n" in REFERENCE
    own = [each for name, each in parsers("", build_parser(command)) if name.split()[0] == command]
    assert own
    assert [(each.prog, action.dest) for each in own for action in each._actions if not action.help] == []


def test_the_help_and_the_reference_group_every_command_alike(pearls):
    groups = [list(group) for group in GROUPS.values()]
    paragraphs = pearls("--help").out.split("\n\n")
    shown = [re.findall(r"^  (\w+)  ", paragraph, re.MULTILINE) for paragraph in paragraphs]
    assert list(filter(None, shown)) == groups
    assert groups[0][0] == "run"
    rows = [re.findall(r"\[(\w+)\]\(#\1\)", row) for row in section("Commands").splitlines()]
    assert list(filter(None, rows)) == groups
    assert pearls("run", "--help").out.startswith("usage: pearls run [-h]")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_commands_that_a_page_shows_can_be_parsed(page):
    for line in "".join(blocks(page.read_text(), "sh")).replace("\\\n", "").splitlines():
        if line.startswith("pearls "):
            words = shlex.split(line.replace("SECONDS", "60"), comments=True)[1:]
            assert build_parser(words[0]).parse_args(words).command == words[0]


def test_the_citation_is_that_of_this_release():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert (citation["title"], citation["license"]) == (project["name"], project["license"])
    assert citation["version"] == __version__
    assert f"in pearls {__version__} (" in (ROOT / "README.md").read_text()


def test_the_diagram_shows_the_layers_that_are_checked():
    contracts = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"]
    layers = {tuple(each.get("containers", ())): each["layers"] for each in contracts if "layers" in each}
    [diagram] = blocks(CONTRIBUTING, "text")
    rows = [re.split(r" {2,}", line.strip()) for line in diagram.splitlines()]
    assert [row[0] for row in rows if row[0].isalpha()] == layers[()]
    assert [row[1] for row in rows if row[1:]] == layers[("solvers",)]


def test_contributors_are_told_of_every_folder_of_models_and_every_make_target():
    folders = {path.parent.name for path in ROOT.glob("models/*/__init__.py")}
    assert set(re.findall(r"^\| `models/(\w+)/`", CONTRIBUTING, re.MULTILINE)) == folders
    [targets] = re.findall(r"^\.PHONY: (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"^\| `make ([\w-]+)`", CONTRIBUTING, re.MULTILINE)) == set(targets.split())


def test_the_tutorial_runs_as_printed(pearls):
    session = "".join(blocks((ROOT / "docs/tutorial.md").read_text(), "console"))
    statuses = []
    for step in session.split("$ pearls ")[1:]:
        line, _, shown = step.partition("\n")
        outcome = pearls(*shlex.split(line))
        assert re.fullmatch(as_pattern(shown), outcome.out), f"{line}\n{outcome.out}{outcome.err}"
        statuses.append(outcome.status)
    assert statuses == [0, 0, 0, 1, 1, 0, 0]

    assert np.loadtxt("free/necklace.tsv").shape == (19, 3)
    assert read_necklace("free/necklace.tsv").necklace.clearance > 0
    repeat = read_instance("free/result.json")
    assert (repeat.knot.name, repeat.spheres, repeat.effort) == ("4_1", 19, 0.04)
    referee = [sys.executable, ROOT / "models/proof/referee.py", "free/necklace.tsv"]
    assert subprocess.run(referee).returncode == 0
    miss = read_necklace("fewer/miss.tsv").necklace
    assert miss.bond_error < 1e-10 and miss.least_distance < 2
    assert pearls("identify", "fewer/miss.tsv", "--json").json[0]["knot"] == "4_1"
    assert Path("figure.pdf").read_bytes().startswith(b"%PDF")
