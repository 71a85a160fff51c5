"""The steps of a solve, in order: from a problem to a checked result."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "electric")
