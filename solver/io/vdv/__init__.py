"""VDV 452, the network and timetable interface of German-speaking operators."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "reader")
