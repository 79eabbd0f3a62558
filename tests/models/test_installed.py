from importlib.metadata import version

from models.installed import installed_version


def test_the_versions_are_those_that_python_gives():
    for library in ("numpy", "python-flint", "PyYAML", "regina"):
        assert installed_version(library) == version(library)
    assert installed_version("python") == "unknown"
