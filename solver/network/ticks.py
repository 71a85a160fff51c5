"""The order of events. Within a second, arrivals come first, then the tasks of no duration by rank,
then departures. Each of those has a *tick*, so a second has several only where such tasks exist."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Columns, Ints, ints
from solver.network.instance import Instance


@dataclass(frozen=True, eq=False)
class Events(Columns):
    """Arrivals or departures. `time` is what standing is charged by, and `tick` what orders them.

    An arrival's tick is when its layover ends.
    """

    place: Ints
    time: Ints
    tick: Ints


def leg_events(instance: Instance, task: Ints, offset: Ints) -> tuple[Events, Events]:
    """Each leg's departure and arrival."""
    tasks, rank, ticks = instance.tasks, instance.instant_rank[task], instance.ticks_per_second
    departure, arrival = tasks.departure[task] + offset, tasks.arrival[task] + offset
    leave = departure * ticks + np.where(rank > 0, 2 * rank - 1, ticks - 1)
    ready = (arrival + tasks.layover_seconds[task]) * ticks + 2 * rank
    return (
        Events(tasks.origin[task], departure, leave),
        Events(tasks.destination[task], arrival, ready),
    )


def parked_ticks(instance: Instance, arrivals: Events, pull_in_seconds: Ints) -> Ints:
    """The first tick at which a vehicle that pulls in may pull out again."""
    ticks = instance.ticks_per_second
    rested = np.maximum(arrivals.time + instance.depot_stay_seconds, arrivals.tick // ticks)
    return np.maximum((rested + pull_in_seconds) * ticks, arrivals.tick)


def due_ticks(instance: Instance, departures: Events, pull_out_seconds: Ints) -> Ints:
    """The last tick at which a vehicle may pull out for a departure."""
    latest = (departures.time - pull_out_seconds + 1) * instance.ticks_per_second - 1
    return ints(np.minimum(latest, departures.tick))
