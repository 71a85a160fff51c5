"""GTFS feeds as they are published. `reader` puts the parts together."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "reader")
