"""Readers and writers, a module per format."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "crew_table", "deadhead_table", "duty_table", "fleet_table")
