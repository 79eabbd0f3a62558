"""The manual as a site: `make docs`. Its source is the whole repository, so that relative links hold."""

import argparse
import ast
import importlib
import inspect
import pkgutil
import re
import shutil
import sys
import textwrap
from pathlib import Path

from pygments.lexers import TextLexer
from sphinx import addnodes
from sphinx.util import logging

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT))
PACKAGES = "models", "solvers"
PYTHON_PAGE, COMMANDS_PAGE = "docs/reference/python", "docs/reference/commands"

project = "pearls"
release = importlib.import_module("models.version").__version__
root_doc = "README"
include_patterns = ["README.md", "docs/**", "results/README.md", "instances/published/README.md"]
exclude_patterns = [".*", "build", "runs", "site"]
extensions = ["myst_parser", "sphinx.ext.autodoc"]
myst_heading_anchors = 4
myst_enable_extensions = ["html_image"]
smartquotes = False  # they would turn the two hyphens of an option into a dash
highlight_language = "text"
default_role = "literal"  # docstrings put code in single backticks, as Markdown does
autodoc_default_options = {"members": True, "undoc-members": True, "member-order": "bysource"}
maximum_signature_line_length = 90
toc_object_entries_show_parents = "hide"
html_theme = "furo"
html_title = f"pearls {release}"
html_static_path = html_css_files = ["site.css"]
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # a browser cannot fetch the excerpts when the site is opened from disk


def public_names():
    """Return the names in each `__all__` of the packages and their subpackages, each at its first place."""
    tops = [importlib.import_module(name) for name in PACKAGES]
    inner = [
        importlib.import_module(f"{top.__name__}.{module.name}")
        for top in tops
        for module in pkgutil.iter_modules(top.__path__)
        if module.ispkg
    ]
    names, seen = {}, set()
    for package in tops + inner:
        for name in getattr(package, "__all__", ()):
            value = getattr(package, name)
            if id(value) not in seen:
                seen.add(id(value))
                names.setdefault(package.__name__, {})[name] = value
    return names


def fields_of(kind):
    """Return a line for each field of a class: as the source declares it, with the comment beside it."""
    fields = {}
    for owner in reversed(kind.__mro__):
        if owner.__module__.startswith(PACKAGES):
            source = inspect.getsource(owner)
            for node in ast.parse(source).body[0].body:
                if isinstance(node, ast.AnnAssign) and not node.target.id.startswith("_"):
                    comment = as_text(source.splitlines()[node.end_lineno - 1].partition("  # ")[2])
                    declared = f"`{node.target.id}: {ast.unparse(node.annotation)}`"
                    fields[node.target.id] = f"{declared} — {comment}" if comment else declared
    return fields


def as_text(line):
    """Keep the signs of a formula from being read as markup."""
    return re.sub(r"(`[^`]*`)|([|*]|_\b)", lambda found: found[1] or f"\\{found[2]}", line)


def python_reference():
    text = ""
    for package, names in public_names().items():
        text += f"\n## {package}\n\n" if package in PACKAGES else f"\n## {package}\n\nThese may change.\n\n"
        text += f"```{{eval-rst}}\n.. currentmodule:: {package}\n"
        for name, value in names.items():
            kind = "class" if inspect.isclass(value) else "function" if callable(value) else "data"
            text += f"\n.. auto{kind}:: {name}\n"
            if kind == "class" and (fields := fields_of(value)):
                text += f"   :exclude-members: {', '.join(fields)}\n\n"
                text += "".join(f"   - {line}\n" for line in fields.values())
        text += "```\n"
    return text


def literally(text):
    """Keep the signs in a help text from being read as Markdown."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


def subcommands(parser):
    inner = [each.choices for each in parser._actions if isinstance(each, argparse._SubParsersAction)]
    return inner[0] if inner else {}


def help_of(parser):
    """Return what `--help` says of a command, or of each of its sub-commands, with the options as a table."""
    text = f"{literally(parser.description or '')}\n\n"
    if inner := subcommands(parser):
        return text + "".join(
            f"### {each.prog.removeprefix('pearls ')}\n\n{help_of(each)}" for each in inner.values()
        )
    formatter = parser._get_formatter()
    text += f"```text\n{parser.format_usage()}```\n\n| argument | meaning |\n|---|---|\n"
    for action in parser._actions:
        if action.dest != "help" and action.help != argparse.SUPPRESS:
            name = formatter._format_action_invocation(action).replace("|", r"\|")
            text += f"| `{name}` | {literally(formatter._expand_help(action) if action.help else '')} |\n"
    if epilog := parser.epilog:
        text += f"\n```text\n{epilog}\n```\n" if "\n" in epilog else f"\n{literally(epilog)}\n"
    return f"{text}\n"


def command_reference(page):
    """Put each command's help at the end of its section."""
    cli = importlib.import_module("solvers.cli.main")
    sections = re.split(r"^(?=## )", page, flags=re.MULTILINE)
    for number, section in enumerate(sections):
        if (name := section.split()[1]) in cli.COMMANDS:
            sections[number] += f"\n{help_of(subcommands(cli.build_parser(name))[name])}"
    return "".join(sections)


def navigation(readme):
    """Each item under the README's heading Documentation is a part, and each of its links a page."""
    section = readme.partition("\n## Documentation\n")[2].partition("\n## ")[0]
    text = ""
    for caption, links in re.findall(r"^- \*\*(\w+):\*\*(.*\n(?:  .*\n)*)", section, re.MULTILINE):
        pages = re.findall(r"\[(.*?)\]\((.*?)\.md\)", links)
        entries = "".join(f"{title} <{page}>\n" for title, page in pages)
        text += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"
    return text


def add_generated_text(app, page, source):
    if page == root_doc:
        source[0] += navigation(source[0])
    elif page == COMMANDS_PAGE:
        source[0] = command_reference(source[0])
    elif page == PYTHON_PAGE:
        source[0] = f"---\ntocdepth: 3\n---\n{source[0]}{python_reference()}"


def zip_linked_folders(app, doctree):
    """A site cannot list a folder, so a link to one downloads it, as a link to any other file does."""
    for link in list(doctree.findall(addnodes.pending_xref)):
        folder = (ROOT / app.env.docname).parent / link["reftarget"]
        if link["reftype"] == "myst" and not link["reftarget"].startswith("#") and folder.is_dir():
            place = folder.resolve().relative_to(ROOT)
            archive = shutil.make_archive(Path(app.doctreedir, place), "zip", folder)
            target = f"/{Path(archive).relative_to(ROOT)}"
            link.replace_self(addnodes.download_reference("", "", *link.children, reftarget=target))


def adapt_docstring(app, what, name, value, options, lines):
    """A constant would get the docstring of its type. Its value is shown, and says enough."""
    lines[:] = [] if what == "data" else map(as_text, lines)


def signature_as_written(app, what, name, value, options, arguments, returns):
    """Python spells out each alias of a type, which takes hundreds of letters for one like ArrayLike."""
    function = inspect.unwrap(value.__init__ if what == "class" else value)
    if not inspect.isfunction(function) or not Path(function.__code__.co_filename).is_file():
        return ("", None) if what == "class" and arguments else None  # its fields are listed instead
    [node] = ast.parse(textwrap.dedent(inspect.getsource(function))).body
    node.args.args = [each for each in node.args.args if each.arg not in ("self", "cls")]
    returns = ast.unparse(node.returns).replace("'", "") if node.returns and what != "class" else None
    return f"({ast.unparse(node.args)})", returns


def require_every_public_name(app, env):
    for package, names in public_names().items():
        for name, value in names.items():
            made_up = (value.__doc__ or "").startswith(f"{name}(")  # as a dataclass does when it has none
            if f"{package}.{name}" not in env.domains["py"].objects or not value.__doc__ or made_up:
                logging.getLogger(__name__).warning(f"{package}.{name} has no docstring in the reference")


def write_front_page(app, error):
    if not error:
        shutil.copy(app.outdir / f"{root_doc}.html", app.outdir / "index.html")


def setup(app):
    app.add_lexer("lammps", TextLexer)
    app.connect("source-read", add_generated_text)
    app.connect("doctree-read", zip_linked_folders, priority=400)  # before the downloads are collected
    app.connect("autodoc-process-docstring", adapt_docstring)
    app.connect("autodoc-process-signature", signature_as_written)
    app.connect("env-check-consistency", require_every_public_name)
    app.connect("build-finished", write_front_page)
