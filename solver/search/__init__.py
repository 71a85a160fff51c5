"""Chooses an option per trip: a first schedule, the LP, local search and a proven gap."""
