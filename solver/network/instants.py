"""An order among tasks that take no time.

Two such tasks at one moment could each supply the other's vehicle, and so run with none. Ranking
them lets a vehicle go only from a lower rank to a higher one within that moment.
"""

import numpy as np

from solver.arrays import Flags, Ints, distinct_rows, ints
from solver.network.tasks import Tasks


def order_instants(tasks: Tasks, run_seconds: Ints) -> Ints:
    """Ranks from 1 for tasks with no duration and no layover, and 0 for all others.

    Among those of one moment, a task comes before each that it could feed, unless that is circular.
    """
    instants = np.flatnonzero(tasks.arrival + tasks.layover_seconds == tasks.departure)
    order: list[int] = []
    for moment in np.unique(tasks.departure[instants]):
        group = instants[tasks.departure[instants] == moment]
        feeds = run_seconds[np.ix_(tasks.destination[group], tasks.origin[group])] == 0
        order.extend(group[_in_turn(feeds, _since_last_arrival(tasks, group))])
    rank = np.zeros(len(tasks), np.int64)
    rank[ints(order)] = np.arange(1, len(order) + 1)
    return rank


def _since_last_arrival(tasks: Tasks, group: Ints) -> Ints:
    """For tasks of one moment, the seconds since an earlier task last arrived at their origin."""
    moment = tasks.departure[group[0]]
    earlier = (tasks.departure < moment) & (tasks.arrival <= moment)
    last = np.full(max(tasks.origin.max(), tasks.destination.max()) + 1, -(1 << 40))
    np.maximum.at(last, tasks.destination[earlier], tasks.arrival[earlier])
    return ints(moment - last[tasks.origin[group]])


def _in_turn(feeds: Flags, waited: Ints) -> list[int]:
    """Feeders first. A circle is entered where a vehicle has just arrived, and then followed."""
    one_way, order = feeds & ~feeds.T, list[int]()
    feeders, done = one_way.sum(axis=0), np.zeros(len(feeds), np.bool_)
    while not done.all():
        detached = ~feeds[order[-1]] if order else done
        order.append(int(np.lexsort((waited, detached, feeders > 0, done))[0]))
        feeders, done[order[-1]] = feeders - one_way[order[-1]], True
    return order


def order_loses_nothing(
    tasks: Tasks, rank: Ints, run_seconds: Ints, task: Ints, offset: Ints
) -> bool:
    """Whether the ranks forbid no useful connection between these versions of the tasks.

    Only then is the network's optimum a bound for the job.
    """
    task, offset = task[rank[task] > 0], offset[rank[task] > 0]
    first, _ = distinct_rows(task, offset)
    task, moment = task[first], (tasks.departure[task] + offset)[first]
    for time in np.unique(moment):
        group = task[moment == time]
        origin, destination = tasks.origin[group], tasks.destination[group]
        backwards = rank[group][:, None] > rank[group]
        alike = (origin[:, None] == origin) & (destination[:, None] == destination)
        if (backwards & ~alike & (run_seconds[np.ix_(destination, origin)] == 0)).any():
            return False
    return True
