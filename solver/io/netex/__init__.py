"""NeTEx, the European XML standard for networks and timetables."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "reader")
