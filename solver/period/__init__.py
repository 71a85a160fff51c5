"""Plans a period. It sits above the one-day `solve`, which plans each of its day types."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "days", "reporter", "shifts")
