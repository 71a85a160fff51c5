"""Links: whether, how and at what cost a bus gets from a trip to another, or to a depot."""
