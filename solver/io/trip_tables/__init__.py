"""Timetables as people keep them: lists and printed grids, over sheets and sections."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "reader")
