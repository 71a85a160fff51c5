"""Tells a line's mode, which VDV 452 does not state, from its department and its vehicles."""

import re

from solver.io.gtfs.routes import BUS_ROUTE_TYPE

_TRAM = 0
_LONGEST_BUS_METRES = 25

# GTFS route types by the words that tell them. The first that fits counts.
_WORDS = [
    (11, r"\bo-?bus|trolley|filobus"),
    (BUS_ROUTE_TYPE, r"bus|ersatz|\bsev\b|\bkom\b"),
    (4, r"f(ä|ae)hre|schiff|ferry"),
    (7, r"seilbahn|bergbahn|funicul|funivia"),
    (1, r"\bu-?bahn|\bmetro\b"),
    (_TRAM, r"tram|strab|stra(ß|ss)enbahn|stadtbahn|\bn?gt ?\d|triebwagen|\bzug\b"),
    (2, r"\bs-?bahn|eisenbahn|\bbahn\b|\brail|\btrain\b"),
]


def mode_named(*names: str) -> int | None:
    """The GTFS route type that the names speak of, if any."""
    text = " ".join(names).lower()
    return next((mode for mode, words in _WORDS if re.search(words, text)), None)


def mode_of_vehicle(name: str, metres: int | None) -> int | None:
    """A length of 100 or more is in another unit, and says nothing."""
    mode = mode_named(name)
    return _TRAM if mode is None and _LONGEST_BUS_METRES < (metres or 0) < 100 else mode
