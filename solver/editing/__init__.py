"""Prices and checks blocks that someone has edited."""
