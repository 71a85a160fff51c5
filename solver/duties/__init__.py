"""Driver duties: for given vehicles in `cutting`, and together with the buses in `integrated`."""
