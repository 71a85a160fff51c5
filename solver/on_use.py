"""The one way in which a package has its optional modules loaded on first use.

Importing everything takes longer than planning a town. So a package's `__init__` names the modules
that most jobs never call:

    __getattr__ = load_on_use(__name__, "step")

Then `from solver.duties import step` costs nothing until `step.DutyStep` is looked up, and mypy and
import-linter see an ordinary import. `from solver.duties.step import DutyStep` loads it at once.
"""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def load_on_use(package: str, *modules: str) -> Callable[[str], object]:
    """A `__getattr__` for the package (PEP 562). Python asks it only for what is not yet loaded."""

    def find(name: str) -> object:
        if name not in modules:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return _StandIn(f"{package}.{name}")

    return find


class _StandIn:
    """Passes each use on to the module. Unlike `importlib.util.LazyLoader` before Python 3.12, it
    may be used by several threads at once."""

    def __init__(self, module: str) -> None:
        vars(self)["__name__"] = module

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(vars(self)["__name__"]), name)

    def __setattr__(self, name: str, value: object) -> None:
        setattr(import_module(vars(self)["__name__"]), name, value)
