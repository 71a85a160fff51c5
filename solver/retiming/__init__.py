"""Moving whole lines by a few minutes."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "search")
