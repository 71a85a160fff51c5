"""Prices and checks blocks that someone has edited."""

from solver.on_use import load_on_use

__getattr__ = load_on_use(__name__, "duty_offers", "editor", "fleet", "period", "offers", "table")
