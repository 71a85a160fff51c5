"""The empty runs between a job's terminals and depots, from its catalogue or else estimated."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "along_lines", "on_map")
