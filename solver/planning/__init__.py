"""The steps of a solve, in order: from a problem to a checked result."""
