"""Passenger counts: from the counters' tables to one load for each trip."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "loads", "reader")
