"""Driver duties: for given vehicles in `cutting`, and together with the buses in `integrated`."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "step", "today")
