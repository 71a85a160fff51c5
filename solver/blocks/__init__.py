"""Blocks: the solution that the steps of a solve pass on, its price, and its written form."""
