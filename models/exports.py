"""Public names that load their module on first use, so that importing a package costs nothing."""

from importlib import import_module
from types import ModuleType


class LazyPackage(ModuleType):
    """The class of a package whose `_HOMES` lists the public names that each of its modules defines."""

    def __getattr__(self, name: str) -> object:
        for home, names in vars(self)["_HOMES"].items():
            if name in names:
                return getattr(import_module(home), name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __setattr__(self, name: str, value: object) -> None:
        """Importing the module `solve` must not hide the function `solve`."""
        if not (isinstance(value, ModuleType) and name in vars(self)["__all__"]):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *vars(self)["__all__"]})
