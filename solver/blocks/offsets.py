"""What the offsets of its buses say of a trip."""

from solver.arrays import Ints, best_per_group


def minutes_moved(trip: Ints, offset: Ints) -> Ints:
    """How far each trip has moved, from a row per bus. The offset of its first bus tells."""
    return offset[best_per_group(trip, offset)] // 60
