"""import-linter's contracts, taught that a string which names one of our modules imports it.

`pyproject.toml` puts these in place of the built-in ones. An f-string such as f"solvers.cli.{name}" imports
each module that it can spell with a string from the source of that package.
"""

import ast
import re
from functools import cache
from pathlib import Path

from importlinter.contracts.acyclic_siblings import AcyclicSiblingsContract
from importlinter.contracts.layers import LayersContract


class _SeeingStrings:
    def check(self, graph, verbose):
        for importer in sorted(graph.modules):
            for imported, line in string_imports(importer, graph.modules):
                graph.add_import(
                    importer=importer, imported=imported, line_number=line, line_contents=imported
                )
        return super().check(graph, verbose)


class Layers(_SeeingStrings, LayersContract):
    pass


class AcyclicSiblings(_SeeingStrings, AcyclicSiblingsContract):
    pass


def string_imports(module, modules):
    for node in _nodes(module):
        spelt = set()
        if _is_text(node) and "." in node.value:
            spelt = {node.value}
        elif isinstance(node, ast.JoinedStr) and node.values and _is_text(node.values[0]):
            package = node.values[0].value.rpartition(".")[0]
            if package in modules:
                words = {each.value for name in modules if _is_in(name, package) for each in _texts(name)}
                pattern = "".join(re.escape(each.value) if _is_text(each) else "(.+)" for each in node.values)
                found = filter(None, (re.fullmatch(pattern, name) for name in modules))
                spelt = {each[0] for each in found if set(each.groups()) <= words}
        yield from ((name, node.lineno) for name in sorted(spelt & modules - {module}))


def _is_in(name, package):
    return package in (name, name.rpartition(".")[0])


def _is_text(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _texts(module):
    return filter(_is_text, _nodes(module))


def _nodes(module):
    path = Path(*module.split(".")).absolute()
    return _parsed(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"))


@cache
def _parsed(path):
    return list(ast.walk(ast.parse(path.read_bytes())))
