"""The time-space network, and the min-cost flows that turn a choice of options into blocks."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "small_programs")
