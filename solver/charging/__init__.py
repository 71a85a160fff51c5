"""Electric buses: blocks that a battery can run, and their charges."""
