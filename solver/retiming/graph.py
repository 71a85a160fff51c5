"""One graph for all shifts of a fixed set of legs, so that a move builds nothing.

Each vehicle on a leg has two *ports*: its arrival gives a vehicle and its departure takes one. A
port is paired with another by a link, or with a *dock* by a pull. Docks are the nodes of a yard's
timeline, in a ring that the overnight arc closes. A shift only decides which links can be driven
and which dock a pull meets.

Standing for a shift's minutes is charged at a leg's arrival and refunded at its departure. That
leaves every total as it is, and makes a link's cost the same at all shifts.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints, ints, spread, starts
from solver.network.instance import Instance, Layer, Legs
from solver.network.plan import legs_by_layer
from solver.network.tariff import UNREACHABLE
from solver.network.ticks import Events, due_ticks, leg_events, parked_ticks
from solver.retiming.freedom import Freedom
from solver.retiming.links import LINK, Ends, Runs, list_links

Records = NDArray[np.void]

STRANDED = 1 << 43
"""The cost of a pull that cannot be driven: dearer than any vehicle's day, yet safe to add up."""

MAX_LINKS = 4_000_000
"""Beyond this the longest links are left out, and prices are no longer exact."""

_NEVER = 1 << 40
_NODE = np.dtype(
    [
        *((name, np.int32) for name in ("side", "layer", "next", "previous")),
        *((name, np.uint32) for name in ("first_link", "link_stop", "first_pull", "pull_stop")),
        ("cost", np.int64),
    ]
)
"""`side` is 1 for an arrival, -1 for a departure and 0 for a dock. `cost` is a port's charge per
minute of shift, or a dock's for the arc to the `next`."""
_PULL = np.dtype([("port", np.uint32), ("slot", np.int32), ("cost", np.int64)])
_LAYER = np.dtype([(name, np.int64) for name in ("first_port", "first_dock", "stop", "room")])


class Graph(NamedTuple):
    """A pull meets dock `dock_at[slot + shift]`. `members` lists the ports group by group.

    `pulls` holds each pull twice: by port, and then by time. A dock's range of the latter has all
    that meet it at some shift.

    `overnight` is each yard's last dock, or -1 where its layer has no legs.
    """

    nodes: Records
    links: Records
    pulls: Records
    dock_at: NDArray[np.int32]
    layers: Records
    members: Ints
    first_member: Ints
    overnight: Ints
    surcharge: Ints
    service_cost: int

    def surcharged(self, surcharge: Ints) -> "Graph":
        """This graph with each yard's vehicles dearer by its `surcharge`."""
        nodes, used = self.nodes.copy(), self.overnight >= 0
        nodes["cost"][self.overnight[used]] += (surcharge - self.surcharge)[used]
        return self._replace(nodes=nodes, surcharge=surcharge.copy())


@dataclass(frozen=True, eq=False)
class _LayerLegs:
    """One layer's legs, a row per vehicle, in the order of departure."""

    layer: Layer
    arrivals: Events
    departures: Events
    group: Ints
    runs: Runs

    @property
    def port_count(self) -> int:
        return 2 * len(self.group)

    @property
    def ends(self) -> tuple[Ends, Ends]:
        """The arrivals and departures in the form that a kernel takes."""
        arrivals, departures = vars(self.arrivals), vars(self.departures)
        return Ends(**arrivals, group=self.group), Ends(**departures, group=self.group)


def build_graph(instance: Instance, freedom: Freedom, legs: Legs) -> Graph:
    """The graph of unmoved `legs`, whose layers all have a depot."""
    by_layer = legs_by_layer(instance, legs)
    parts = [_layer_legs(instance, freedom, layer, own) for layer, own in by_layer]
    horizon, degrees = _fit_links(parts, freedom)
    build = _Builder(instance, freedom, sum(int(degree.sum()) for degree in degrees))
    for part, degree in zip(parts, degrees, strict=True):
        build.add_layer(part, degree, horizon)
    ports, groups = np.concatenate(build.members, axis=1)
    order = np.argsort(groups, kind="stable")
    nodes, dock_at = np.concatenate(build.nodes), np.concatenate(build.dock_at)
    return Graph(
        nodes=nodes,
        links=build.links,
        pulls=_also_by_dock(np.concatenate(build.pulls), nodes, dock_at, build.reach),
        dock_at=dock_at.astype(np.int32),
        layers=np.array(build.layers, _LAYER),
        members=ports[order],
        first_member=starts(groups[order], len(freedom)),
        overnight=build.overnight,
        surcharge=np.zeros(instance.yard_count, np.int64),
        service_cost=sum(int(layer.tariff.task[own.task] @ own.count) for layer, own in by_layer),
    )


def _also_by_dock(pulls: Records, nodes: Records, dock_at: Ints, reach: int) -> Records:
    """The pulls, and a copy in which each dock gets a range that holds all that may meet it."""
    copy = pulls[np.argsort(dock_at[pulls["slot"]], kind="stable")]
    latest = np.maximum.accumulate(dock_at[copy["slot"] + reach])
    earliest = np.minimum.accumulate(dock_at[copy["slot"] - reach][::-1])[::-1]
    docks = np.flatnonzero(nodes["side"] == 0)
    nodes["first_pull"][docks] = len(pulls) + np.searchsorted(latest, docks)
    nodes["pull_stop"][docks] = len(pulls) + np.searchsorted(earliest, docks, side="right")
    return np.append(pulls, copy)


def _layer_legs(instance: Instance, freedom: Freedom, layer: Layer, legs: Legs) -> _LayerLegs:
    row, _ = spread(legs.count)
    row = row[np.argsort((instance.tasks.departure[legs.task] + legs.offset)[row], kind="stable")]
    departures, arrivals = leg_events(instance, legs.task[row], legs.offset[row])
    group = freedom.task_group[legs.task[row]]
    return _LayerLegs(layer, arrivals, departures, group, _runs(instance, layer, arrivals))


def _runs(instance: Instance, layer: Layer, arrivals: Events) -> Runs:
    ticks = instance.ticks_per_second
    seconds, run, standing = instance.run_seconds, layer.tariff.run, layer.tariff.standing
    pause = np.full(len(seconds), instance.depot_stay_seconds)
    np.maximum.at(pause, arrivals.place, arrivals.tick // ticks - arrivals.time)
    cost = run - standing * np.where(run < UNREACHABLE, seconds, 0)
    useless = np.where(run < UNREACHABLE, _NEVER, -_NEVER)
    for depot in layer.depot_places:
        in_time = (pause + seconds[:, depot])[:, None] + seconds[depot] + 1
        dearer_by = run[:, depot, None] + run[depot] - cost
        as_cheap = -(-dearer_by // standing) if standing else np.where(dearer_by > 0, _NEVER, 0)
        useless = np.minimum(useless, np.maximum(in_time, as_cheap))
    return Runs(seconds, cost, useless, standing, ticks)


def _fit_links(parts: list[_LayerLegs], freedom: Freedom) -> tuple[int, list[Ints]]:
    """The longest gap that `MAX_LINKS` leaves room for, and then each port's number of links."""
    horizon, no_room = _NEVER, np.empty(0, LINK)
    while True:
        degrees = [np.zeros(part.port_count, np.int64) for part in parts]
        for part, degree in zip(parts, degrees, strict=True):
            list_links(*part.ends, part.runs, freedom.lead, horizon, degree, no_room, 0)
        excess = sum(int(degree.sum()) for degree in degrees) / (2 * MAX_LINKS)
        if excess <= 1 or horizon == 0:
            return horizon, degrees
        horizon = int(min(horizon, 12 * 3600) * 0.9 / excess**0.5)


class _Builder:
    """Stacks the layers: each one's arrivals, then its departures, then its docks yard by yard."""

    def __init__(self, instance: Instance, freedom: Freedom, link_count: int) -> None:
        self.instance, self.freedom = instance, freedom
        self.reach = int(max(freedom.high.max(), -freedom.low.min()))
        self.links, self.links_used = np.empty(link_count, LINK), 0
        self.overnight = np.full(instance.yard_count, -1)
        self.nodes: list[Records] = []
        self.pulls: list[Records] = []
        self.dock_at: list[Ints] = []
        self.members: list[Ints] = []
        self.layers: list[tuple[int, int, int, int]] = []

    @property
    def node_count(self) -> int:
        return sum(map(len, self.nodes))

    def add_layer(self, part: _LayerLegs, degree: Ints, horizon: int) -> None:
        first, count, layer = self.node_count, part.port_count, part.layer
        ports = np.zeros(count, _NODE)
        ports["side"], ports["layer"] = np.repeat([1, -1], count // 2), len(self.layers)
        ports["cost"] = 60 * layer.tariff.standing * ints(ports["side"])
        cursor = self.links_used + np.cumsum(degree) - degree
        ports["first_link"], ports["link_stop"] = cursor, cursor + degree
        list_links(*part.ends, part.runs, self.freedom.lead, horizon, cursor, self.links, first)
        self.links_used += int(degree.sum())
        ports["first_pull"] = sum(map(len, self.pulls)) + len(layer.yards) * np.arange(count)
        ports["pull_stop"] = ports["first_pull"] + len(layer.yards)
        self.nodes.append(ports)
        self.members.append(ints([first + np.arange(count), np.tile(part.group, 2)]))
        pulls = np.empty((count, len(layer.yards)), _PULL)
        pulls["port"] = first + np.arange(count)[:, None]
        for yard, depot in enumerate(layer.depot_places):
            self.add_yard(part, depot, pulls[:, yard])
            self.overnight[layer.yards[yard]] = self.node_count - 1
        self.pulls.append(pulls.ravel())
        rooms = [lim.vehicles for lim in self.instance.limits if {*layer.yards} <= {*lim.yards}]
        self.layers.append((first, first + count, self.node_count, min(rooms, default=count)))

    def add_yard(self, part: _LayerLegs, depot: int, pulls: Records) -> None:
        """One dock serves each run of pull-ins and the pull-outs after it, over all shifts."""
        arrivals, departures, run = part.arrivals, part.departures, part.layer.tariff.run
        cost = np.append(run[arrivals.place, depot], run[depot, departures.place])
        pulls["cost"] = np.minimum(cost, STRANDED)
        (parked, parked_slot), (due, due_slot) = (
            _all_shifts(ticks, 60 * part.runs.ticks, self.reach)
            for ticks in self.pull_ticks(part, depot)
        )
        first_slot = sum(map(len, self.dock_at))
        pulls["slot"] = first_slot + np.append(parked_slot, len(parked) + due_slot)
        due_ticks = np.unique(due)
        position = np.searchsorted(due_ticks, np.append(parked, due))
        opens = np.unique(position[: len(parked)])
        # A spare dock at the day's start makes at least three: a dock's two neighbours then differ.
        self.dock_at.append(self.node_count + 1 + np.searchsorted(opens, position, side="right"))
        docks = np.zeros(len(opens) + 2, _NODE)
        ring = self.node_count + np.arange(len(docks))
        docks["next"], docks["previous"] = np.roll(ring, -1), np.roll(ring, 1)
        docks["cost"][-1] = part.layer.tariff.fixed
        self.nodes.append(docks)

    def pull_ticks(self, part: _LayerLegs, depot: int) -> tuple[Ints, Ints]:
        """When each arrival could pull out again, and when each departure must at the latest."""
        seconds = np.where(part.layer.tariff.run < UNREACHABLE, part.runs.seconds, 0)
        return (
            parked_ticks(self.instance, part.arrivals, seconds[part.arrivals.place, depot]),
            due_ticks(self.instance, part.departures, seconds[depot, part.departures.place]),
        )


def _all_shifts(ticks: Ints, minute: int, reach: int) -> tuple[Ints, Ints]:
    """The distinct values of `ticks` at all shifts within `reach`, and where each unmoved one is.

    They are so ordered that a tick's neighbours are that tick a minute earlier and later.
    """
    span = 1 << 32
    keys = ticks % minute * span + ticks // minute + span // 2
    listed = np.unique(np.unique(keys)[:, None] + np.arange(-reach, reach + 1))
    return (listed % span - span // 2) * minute + listed // span, np.searchsorted(listed, keys)
