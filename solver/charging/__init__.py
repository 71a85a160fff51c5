"""Electric buses: blocks that a battery can run, and their charges."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "relaxed", "today")
