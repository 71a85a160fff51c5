"""Writes a plan of the search out as a result's vehicles."""

from collections.abc import Iterator

import numpy as np

from solver.charging.kernels.records import DIRECT, NONE, Network
from solver.charging.levels import Levels
from solver.charging.plan import Plan
from solver.charging.sites import site_names
from solver.problem.fields import Clock
from solver.problem.problem import Problem, ServiceTrip
from solver.schedule.result import Activity, ActivityKind, Vehicle


def charged_vehicles(problem: Problem, net: Network, plan: Plan) -> list[Vehicle]:
    """The vehicles, numbered by type and then by first pull-out."""
    writer, levels, state = _Writer(problem, net), Levels(problem), plan.state
    days = [
        (state.buses[n]["kind"], tuple(writer.day(state.buses[n], state.visits)), n)
        for n in plan.buses_in_use
    ]
    days.sort(key=lambda day: (day[0], day[1][0].start))
    return [
        levels.with_charges(
            Vehicle(id=str(name), type=problem.vehicle_types[kind].id, activities=activities),
            state.charges[number, : state.buses[number]["charges"]],
        )
        for name, (kind, activities, number) in enumerate(days, start=1)
    ]


class _Writer:
    def __init__(self, problem: Problem, net: Network) -> None:
        self.trips, self.net = problem.trips, net
        self.sites, self.depot_count = site_names(problem), len(problem.depots)

    def day(self, bus: np.void, visits: np.ndarray) -> Iterator[Activity]:
        leg = bus["first"]
        yield from self._first_way(bus, leg, visits[leg]["way"])
        yield self._service(leg)
        while (after := visits[leg]["after"]) != NONE:
            yield from self._way(leg, after, *visits[after][["way", "lead", "lag"]].item())
            yield self._service(after)
            leg = after
        yield from self._last_way(bus, leg, bus["last_way"])

    def _first_way(self, bus: np.void, leg: int, site: int) -> Iterator[Activity]:
        depot = bus["start"]
        if site == DIRECT:
            yield from self._inward("pull_out", depot, leg)
            return
        run = self.net.depot_runs[depot, site]
        start = self.net.inward[leg, site]["start"] - bus["early"] - run["end"]
        yield from _run(
            "pull_out", self.sites[depot], self.sites[site], start, run["end"], run["km"]
        )
        yield from self._inward("deadhead", site, leg)

    def _last_way(self, bus: np.void, leg: int, site: int) -> Iterator[Activity]:
        depot = bus["end"]
        if site == DIRECT:
            yield from self._outward("pull_in", leg, depot)
            return
        yield from self._outward("deadhead", leg, site)
        run = self.net.depot_runs[site, depot]
        start = self.net.outward[leg, site]["end"] + bus["late"]
        yield from _run(
            "pull_in", self.sites[site], self.sites[depot], start, run["end"], run["km"]
        )

    def _way(self, before: int, after: int, site: int, lead: int, lag: int) -> Iterator[Activity]:
        if site != DIRECT:
            parks = site < self.depot_count
            yield from self._outward("pull_in" if parks else "deadhead", before, site, lead)
            yield from self._inward("pull_out" if parks else "deadhead", site, after, lag)
            return
        leg = self.net.legs[before]
        link = self.net.links[leg["link_start"] + after - leg["first_linked"]]
        places = self._trip(before).destination, self._trip(after).origin
        yield from _run(
            "deadhead", *places, link["start"], link["seconds"], round(float(link["km"]), 3)
        )

    def _outward(
        self, kind: ActivityKind, leg: int, site: int, lead: int = 0
    ) -> Iterator[Activity]:
        run, origin = self.net.outward[leg, site], self._trip(leg).destination
        seconds = run["end"] - run["start"]
        return _run(kind, origin, self.sites[site], run["start"] + lead, seconds, run["km"])

    def _inward(self, kind: ActivityKind, site: int, leg: int, lag: int = 0) -> Iterator[Activity]:
        run, goal = self.net.inward[leg, site], self._trip(leg).origin
        return _run(
            kind, self.sites[site], goal, run["start"] - lag, run["end"] - run["start"], run["km"]
        )

    def _trip(self, leg: int) -> ServiceTrip:
        return self.trips[int(self.net.legs[leg]["trip"])]

    def _service(self, number: int) -> Activity:
        leg, trip = self.net.legs[number], self._trip(number)
        return Activity(
            kind="service",
            trip=trip.id,
            line=trip.line,
            origin=trip.origin,
            destination=trip.destination,
            start=Clock(leg["departure"]),
            end=Clock(leg["arrival"]),
            km=trip.km,
        )


def _run(
    kind: ActivityKind, origin: str, goal: str, start: int, seconds: int, km: float
) -> Iterator[Activity]:
    """A deadhead from a place to itself is no run."""
    if kind != "deadhead" or origin != goal:
        times = {"start": Clock(start), "end": Clock(start + seconds)}
        yield Activity(kind=kind, origin=origin, destination=goal, km=km, **times)
