"""An order among trips that take no time.

Two such trips at one moment could each supply the other's vehicle, and so run with none. Ranking
them lets a vehicle go only from a lower rank to a higher one within that moment.
"""

import numpy as np

from solver.arrays import Flags, Ints, distinct_rows, ints
from solver.links.named import NamedLinks
from solver.links.roles import NONE, Roles
from solver.links.trips import Trips


def order_instants(trips: Trips, waived: NamedLinks, run_seconds: Ints) -> Ints:
    """Ranks from 1 for trips with no duration that may need no layover, and 0 for all others.

    Among those of one moment, a trip comes before each that it could feed, unless that is circular.
    The links whose layover is `waived` are kept in order.
    """
    following = np.full(len(trips), NONE)
    following[waived.before] = waived.after
    no_layover = (trips.layover_seconds == 0) | (following != NONE)
    instants = np.flatnonzero((trips.arrival == trips.departure) & no_layover)
    order: list[int] = []
    for moment in np.unique(trips.departure[instants]):
        group = instants[trips.departure[instants] == moment]
        feeds = run_seconds[np.ix_(trips.destination[group], trips.origin[group])] == 0
        locked = following[group, None] == group
        order.extend(group[_feeders_first(feeds, locked, _since_last_arrival(trips, group))])
    rank = np.zeros(len(trips), np.int64)
    rank[ints(order)] = np.arange(1, len(order) + 1)
    return rank


def _since_last_arrival(trips: Trips, group: Ints) -> Ints:
    """For trips of one moment, the seconds since an earlier trip last arrived at their origin."""
    moment = trips.departure[group[0]]
    earlier = (trips.departure < moment) & (trips.arrival <= moment)
    last = np.full(max(trips.origin.max(), trips.destination.max()) + 1, -(1 << 40))
    np.maximum.at(last, trips.destination[earlier], trips.arrival[earlier])
    return ints(moment - last[trips.origin[group]])


def _feeders_first(feeds: Flags, locked: Flags, waited: Ints) -> list[int]:
    """A circle is entered where a vehicle has just arrived, and then followed. Locks are kept."""
    one_way, order = feeds & ~feeds.T, list[int]()
    feeders, done = one_way.sum(axis=0), np.zeros(len(feeds), np.bool_)
    while not done.all():
        detached, held = ~feeds[order[-1]] if order else done, locked[~done].any(axis=0)
        order.append(int(np.lexsort((waited, detached, feeders > 0, held, done))[0]))
        feeders, done[order[-1]] = feeders - one_way[order[-1]], True
    return order


def order_loses_nothing(
    trips: Trips,
    roles: Roles,
    rank: Ints,
    run_seconds: Ints,
    trip: Ints,
    offset: Ints,
    *,
    interchangeable: bool,
) -> bool:
    """Whether the ranks forbid no useful connection between these versions of the trips.

    Only then is the network's optimum a bound for the job. Two trips between the same places
    lose nothing by their order, if no rule tells them apart and they are so `interchangeable`.
    """
    trip, offset = trip[rank[trip] > 0], offset[rank[trip] > 0]
    first, _ = distinct_rows(trip, offset)
    trip, moment = trip[first], (trips.departure[trip] + offset)[first]
    for time in np.unique(moment):
        group = trip[moment == time]
        origin, destination = trips.origin[group], trips.destination[group]
        gives, takes = roles.through_to[group] == NONE, roles.through_from[group] == NONE
        backwards = (rank[group][:, None] > rank[group]) & gives[:, None] & takes
        alike = (origin[:, None] == origin) & (destination[:, None] == destination)
        alike &= takes[:, None] & gives & interchangeable
        if (backwards & ~alike & (run_seconds[np.ix_(destination, origin)] == 0)).any():
            return False
    return True
