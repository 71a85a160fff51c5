"""The depots and the stations with chargers, and the empty runs to and from them."""

import numpy as np

from solver.arrays import Flags, Ints
from solver.charging.kernels.records import ACCESS, NONE, RUN, SITE, Records
from solver.problem.problem import NO_RUN, EmptyRuns, Problem


def site_names(problem: Problem) -> list[str]:
    """The depots, then the stations. A depot that has a station's id is listed as both."""
    stations = {station.id for station in problem.stations}
    charged = (charger.at for charger in problem.chargers if charger.at in stations)
    return [*(depot.id for depot in problem.depots), *charged]


def list_sites(problem: Problem) -> Records:
    charger = {charger.at: number for number, charger in enumerate(problem.chargers)}
    place = problem.empty_runs.index
    return np.array([(place[name], charger.get(name, NONE)) for name in site_names(problem)], SITE)


def list_access(problem: Problem, sites: Records) -> Records:
    access = np.zeros((len(problem.vehicle_types), len(sites)), ACCESS)
    for row, kind in zip(access, problem.vehicle_types, strict=True):
        row["parks"][: len(problem.depots)] = [depot.admits(kind.id) for depot in problem.depots]
        row["charges"] = [
            kind.battery is not None and number != NONE and problem.chargers[number].admits(kind.id)
            for number in sites["charger"]
        ]
    return access


def _periods(runs: EmptyRuns) -> list[tuple[int, int, int]]:
    """Each period's number, and the first and the last second at which a bus sets off in it."""
    starts = runs.period_starts.tolist()
    lasts = [*(start - 1 for start in starts[1:]), 10 * NO_RUN]
    return list(zip(range(len(starts)), starts, lasts, strict=True))


def runs_to(runs: EmptyRuns, origins: Ints, free: Ints, places: Ints) -> Records:
    """From each origin, once `free`, the run that reaches each place first. It may wait."""
    best = np.zeros((len(origins), len(places)), RUN)
    best["start"], best["end"] = free[:, None], free[:, None] + NO_RUN
    for period, first, last in _periods(runs):
        run = np.zeros_like(best)
        run["start"] = np.maximum(free, first)[:, None]
        run["end"] = run["start"] + runs.period_seconds[period][np.ix_(origins, places)]
        run["km"] = runs.period_km[period][np.ix_(origins, places)]
        best = np.where((run["start"] <= last) & (run["end"] < best["end"]), run, best)
    best["steady"] = _steady(runs, origins[:, None], places)
    return best


def runs_from(runs: EmptyRuns, places: Ints, destinations: Ints, due: Ints) -> Records:
    """To each destination, by when it is `due`, the run that leaves each place last."""
    best = np.zeros((len(destinations), len(places)), RUN)
    best["start"], best["end"] = due[:, None] - NO_RUN, due[:, None]
    for period, first, last in _periods(runs):
        run = np.zeros_like(best)
        seconds = runs.period_seconds[period][np.ix_(places, destinations)].T
        run["start"] = np.minimum(due[:, None] - seconds, last)
        run["end"] = run["start"] + seconds
        run["km"] = runs.period_km[period][np.ix_(places, destinations)].T
        best = np.where((run["start"] >= first) & (run["start"] > best["start"]), run, best)
    best["steady"] = _steady(runs, places, destinations[:, None])
    return best


def runs_between_sites(runs: EmptyRuns, places: Ints) -> Records:
    """The runs of a detour at the ends of the day. When they start depends on the charge, so only
    those that are the same at all times can be used."""
    pairs, between = (places[:, None], places), np.zeros((len(places), len(places)), RUN)
    between["end"] = np.where(_steady(runs, *pairs), runs.seconds[pairs], NO_RUN)
    between["km"] = runs.km[pairs]
    return between


def _steady(runs: EmptyRuns, origins: Ints, destinations: Ints) -> Flags:
    seconds, km = (each[:, origins, destinations] for each in (runs.period_seconds, runs.period_km))
    return np.asarray(((seconds == seconds[0]) & (km == km[0])).all(axis=0))
