"""The stops on a trip's way that retiming and reliefs must see, with their times."""

from collections.abc import Iterable, Mapping, Set
from dataclasses import dataclass

import numpy as np

from solver.io.gtfs.stations import Stations
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.stops import Stop
from solver.io.gtfs.timed import LinesAt
from solver.io.gtfs.transfers import Transfers
from solver.problem.geography import NOWHERE, straight_km
from solver.problem.rules import Retiming


@dataclass(frozen=True)
class ReliefStops:
    """Where drivers may change: at the `named` stops, and perhaps at every terminal."""

    named: frozenset[str] = frozenset()
    every_terminal: bool = False

    def among(self, stations: Stations, terminals: Iterable[str]) -> set[str]:
        stops = (*self.named, *(terminals if self.every_terminal else ()))
        return {stations.of(stop) for stop in stops if stop in stations}


NO_RELIEFS = ReliefStops()


def watched_stations(
    retiming: Retiming | None, transfers: Transfers, stations: Stations, lines_at: LinesAt
) -> set[str]:
    """The stations at which `retiming` protects connections."""
    if retiming is None:
        return set()
    watched = {stations.of(rule.station) for rule in retiming.transfers if rule.station in stations}
    if retiming.timed_transfers:
        watched |= transfers.stations
    if hubs := retiming.hub_connections:
        watched |= {station for station, lines in lines_at.items() if len(lines) >= hubs.min_lines}
    return watched


def calls_of(
    run: Run, stops: Mapping[str, Stop], stations: Stations, watched: Set[str]
) -> list[tuple[str, int, int]]:
    """The station, arrival and departure of each watched stop between a trip's ends."""
    places = [at for at in range(1, len(run.stops) - 1) if stations.of(run.stops[at]) in watched]
    if not places:
        return []
    times = filled_times(run, (stops[stop] for stop in run.stops))
    return [(stations.of(run.stops[at]), times[2 * at], times[2 * at + 1]) for at in places]


def filled_times(run: Run, stops: Iterable[Stop]) -> list[int]:
    """Blank times go by the distance covered, and none lies before an earlier one."""
    times = np.array(run.times)
    if (blank := times < 0).any():
        points = np.array([stop.point or NOWHERE for stop in stops])
        steps = np.nan_to_num(straight_km(points[:-1], points[1:]), nan=0.3) + 1e-6
        along = np.repeat(np.concatenate(([0], steps.cumsum())), 2)
        along[1::2] += 1e-9  # puts a stop's departure after its arrival
        times[blank] = np.interp(along[blank], along[~blank], times[~blank]).round()
    return list(np.maximum.accumulate(times.clip(run.departure, run.arrival)).tolist())
