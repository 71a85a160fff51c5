"""The records that the kernels read and write, in seconds, kW, kWh and the user's money.

A leg is one bus's run of a trip. A site is a depot or a station with a charger; the depots come
first. A way is how a bus gets from one leg to the next: `DIRECT`, or by way of a site. On the way
to a site it may first stand `lead` seconds at its terminal to charge, and `lag` at the next one.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints

Record = Any
Records = NDArray[np.void]

NONE = -1
"""No leg, bus or charger. Before a bus's first leg and after its last, it stands for the depot."""
DIRECT, ANY_WAY = -1, -2
DAY = 86_400
NO_LIMIT = 1e300
"""A budget that admits every finite cost."""
MAX_BANDS, MAX_SLOTS, MAX_CHARGES, MAX_LABELS = 21, 192, 96, 10
BETWEEN_TRIPS, BEFORE_FIRST_TRIP, AFTER_LAST_TRIP, NIGHT = range(4)
"""When a stand is."""
WHERE_QUIET, AT_START, AT_END = range(3)
"""Where a night's charge lies in a gap that is longer than it needs."""
LINE_CHANGES, PULL_OUTS, SHORT_LAYOVERS, FIRST_FLEET_COUNT = range(4)
"""Positions in `State.counts`. Then come the buses per type and per depot, and for each type and
depot the buses that start there less those that end there."""


def _record(ints: str = "", floats: str = "", **arrays: tuple[Any, int]) -> np.dtype[np.void]:
    fields: list[Any] = [(name, np.float64) for name in floats.split()]
    fields += [(name, np.int64) for name in ints.split()]
    fields += [(name, kind, (size,)) for name, (kind, size) in arrays.items()]
    return np.dtype(fields, align=True)


KIND = _record(
    "electric bands",
    "fixed per_second per_km per_standing_second full reserve kwh_per_km kwh_per_second",
    band_top=(np.float64, MAX_BANDS),
    band_kw=(np.float64, MAX_BANDS),
)
"""A vehicle type. Its rates include energy at the day's lowest price. Its battery takes at most
`band_kw[k]` while it holds less than `band_top[k]`."""
LEG = _record(
    "trip departure arrival layover depot_stay origin destination line locked_before locked_after "
    "base_after first_linked link_count link_start feeder origin_site destination_site"
)
"""The links to the legs from `first_linked` on start at `link_start` of `Network.links`. `feeder`
is the position in `Network.arrivals` of the last leg to arrive at its origin in time. Its
terminals are sites where they have a charger, and otherwise NONE."""
SERVICE = _record(floats="cost kwh")
"""What a leg takes of a type. The cost is infinite where the type may not run it."""
LINK = np.dtype(
    [("start", np.int32), ("seconds", np.int32), ("km", np.float32), ("penalty", np.float32)]
)
"""The empty run between two legs. The penalty is infinite where a bus may not link them."""
RUN = _record("start end steady", "km")
"""An empty run. A `steady` one is the same at all times, so it can be moved."""
SITE = _record("place charger")
ACCESS = _record("parks charges")
"""Whether a type may park in a site, and whether it can charge there."""
RULES = _record(
    "depots home day_end_detours preferred_layover shortest_charge",
    "pull_out_cost link_change_cost short_layover_cost charge_cost brief_charge_cost",
)
PRICE = _record("end", "premium")
"""A part of the day that lasts until `end`, and what a kWh then costs above the lowest price."""

CHARGER = _record("points setup first_tick ticks tick_seconds placement", "kw grid_kw")
"""Its day is so many `ticks` of `Supply.ticks`. It has none if it has no limit."""
TICK = np.dtype(
    [("drawn_kw", np.float64), ("free_kw", np.float64), ("held", np.int32), ("holder", np.int32)]
)
"""`free_kw` is what one more bus could get, and `holder` the bus that last booked or freed it."""
STAND = _record("charger start end when", "used")
"""A chance to charge. `used` is the kWh that the bus has used since the start of its day."""
SLOT = _record("charger start end when within", "used kw premium preference")
"""A part of a stand with a free point, one power and one price. It starts `within` the stand,
or with it."""
CHARGE = _record("charger start end", "kwh kw")
BUS = _record(
    "kind start end first last size last_way charges day_charges early late "
    "line_changes pull_outs short_layovers",
    "cost least_cost shortage premium extra_price",
)
"""`start` and `end` are depots. It stands `early` seconds before its first trip to charge, and
`late` after its last. `least_cost` ignores the battery, and `shortage` is the kWh that it lacks.
Of its `cost`, the `premium` is for energy above the lowest price. Its `extra_price` is that
of its first leg's visit."""
VISIT = _record("bus before after way lead lag", "least_cost extra_temperature extra_price rarity")
"""Where a leg is in the plan, the way that leads to it, and the cost of the cheapest such way.
A move that starts from it is hotter by the share `extra_temperature`. A bus that starts with it
pays the share `extra_price` more for its shortage. A draw passes it over with the chance `rarity`.
"""
STEP = _record("leg way lead lag", "least_cost")
"""As a visit, in a bus that is being tried. The last step has no leg, and leads to the depot."""
LABEL = _record("parent way lead lag", "excess level")
ARC = _record("before after depot", "cost kwh_before kwh_after seconds kw")
"""A way and the leg after it, with `seconds` of charging between its two uses of energy. Only buses
of its `depot` may take it, unless that is NONE."""
PATH_LABEL = _record("leg band depot", "level")
"""The label before it, by its leg and its band of levels, and the depot where its path starts."""
COUNT = _record("value least most")
TOTALS = _record(
    "short_buses overrun granted_buses keeps_buses",
    "cost shortage_price overrun_price premium_discount",
)
"""`overrun` is how far all counts lie outside their limits. Moves may add `granted_buses` as if
they had no fixed cost. While it `keeps_buses`, no move saves a bus by leaving another short.
Moves disregard the share `premium_discount` of each bus's premium."""


class Network(NamedTuple):
    """What never changes. Legs are in order of departure."""

    legs: Records
    links: Records
    outward: Records  # By leg and site: the run from the leg's end that gets there first.
    inward: Records  # By leg and site: the run to the leg's start that leaves there last.
    depot_runs: Records  # From site to site, starting at 0.
    sites: Records
    access: Records  # By type and site.
    kinds: Records
    service: Records  # By type and leg.
    rules: Records  # One record.
    arrivals: Ints  # The legs in order of their last station, then of arrival.


class Supply(NamedTuple):
    """The chargers and prices, and room to plan one bus's charges."""

    chargers: Records
    ticks: Records
    prices: Records
    stands: Records
    slots: Records


class State(NamedTuple):
    """A plan. Buses 0 and 1 are no part of it: they hold what a move is trying."""

    buses: Records
    visits: Records  # By leg.
    charges: Records  # By bus.
    counts: Records
    totals: Records  # One record.
    steps: Records  # By tried bus.
    labels: Records  # By step.
