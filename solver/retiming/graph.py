"""One graph for all shifts of a fixed set of legs, so that a move builds nothing.

Each vehicle on a leg has two *ports*: its arrival gives a vehicle and its departure takes one. A
port is paired with another by a link, or with a depot node by a pull-in or pull-out. A depot's
nodes form a ring that the overnight arc closes. A shift only decides which links can be driven and
which depot node a pull meets.

Standing for a shift's minutes is added at a leg's arrival and subtracted at its departure. That
leaves every total as it is, and makes a link's cost the same at all shifts.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.arrays import Ints, ints, spread, starts
from solver.links.costs import UNREACHABLE
from solver.network.instance import Instance, Layer
from solver.network.legs import Legs
from solver.network.routing import legs_by_layer
from solver.retiming.arcs import list_arcs
from solver.retiming.domain import ShiftDomain

Records = NDArray[np.void]

STRANDED = 1 << 43
"""The cost of a pull that cannot be driven: dearer than any vehicle's day, yet safe to add up."""

MAX_LINKS = 4_000_000
"""Beyond this the longest links are left out, and prices are no longer exact."""

_LINK = np.dtype([("other", np.uint32), ("need", np.int32), ("cost", np.int64)])
_NODE = np.dtype(
    [
        *((name, np.int32) for name in ("side", "layer", "next", "previous")),
        *((name, np.uint32) for name in ("first_link", "link_stop", "first_pull", "pull_stop")),
        ("cost", np.int64),
    ]
)
"""`side` is 1 for an arrival, -1 for a departure and 0 for a depot node. `cost` is a port's charge
per minute of shift, or a depot node's for the arc to the `next`."""
_PULL = np.dtype([("port", np.uint32), ("slot", np.int32), ("cost", np.int64)])
_LAYER = np.dtype([(name, np.int64) for name in ("first_port", "first_depot_node", "stop", "room")])


class Graph(NamedTuple):
    """A pull meets depot node `depot_node_at[slot + shift]`. `members` lists the ports group by
    group.

    `pulls` holds each pull twice: by port, and then by time. A depot node's range of the latter has
    all that meet it at some shift.

    `overnight` is each depot fleet's last depot node, or -1 where its layer has no legs.
    """

    nodes: Records
    links: Records
    pulls: Records
    depot_node_at: NDArray[np.int32]
    layers: Records
    members: Ints
    first_member: Ints
    overnight: Ints
    surcharge: Ints
    service_cost: int

    def surcharged(self, surcharge: Ints) -> "Graph":
        """This graph with each depot fleet's vehicles dearer by its `surcharge`."""
        nodes, used = self.nodes.copy(), self.overnight >= 0
        nodes["cost"][self.overnight[used]] += (surcharge - self.surcharge)[used]
        return self._replace(nodes=nodes, surcharge=surcharge.copy())


def build_graph(instance: Instance, domain: ShiftDomain, legs: Legs) -> Graph:
    """The graph of unmoved `legs`, whose layers all have a depot."""
    build, (row, _) = _Builder(instance, domain), spread(legs.count)
    departure = (instance.trips.departure[legs.trip] + legs.offset)[row]
    single = legs[row[np.argsort(departure, kind="stable")]]
    by_layer = legs_by_layer(instance, single)
    squares = sum(len(own) ** 2 for _, own in by_layer)
    for layer, own in by_layer:
        build.add_layer(
            layer, own, MAX_LINKS * len(own) ** 2 // squares + min(len(own), MAX_LINKS // 100)
        )
    ports, groups = np.concatenate(build.members, axis=1)
    order = np.argsort(groups, kind="stable")
    nodes, depot_node_at = np.concatenate(build.nodes), np.concatenate(build.depot_node_at)
    return Graph(
        nodes=nodes,
        links=np.concatenate(build.links),
        pulls=_also_by_depot_node(np.concatenate(build.pulls), nodes, depot_node_at, build.reach),
        depot_node_at=depot_node_at.astype(np.int32),
        layers=np.array(build.layers, _LAYER),
        members=ports[order],
        first_member=starts(groups[order], len(domain)),
        overnight=build.overnight,
        surcharge=np.zeros(instance.depot_fleet_count, np.int64),
        service_cost=int(
            instance.links.service(instance.layer_types()[single.layer], single.trip).sum()
        ),
    )


def _also_by_depot_node(pulls: Records, nodes: Records, depot_node_at: Ints, reach: int) -> Records:
    """The pulls, and a copy in which each depot node gets a range that holds all that may meet
    it."""
    copy = pulls[np.argsort(depot_node_at[pulls["slot"]], kind="stable")]
    latest = np.maximum.accumulate(depot_node_at[copy["slot"] + reach])
    earliest = np.minimum.accumulate(depot_node_at[copy["slot"] - reach][::-1])[::-1]
    depot_nodes = np.flatnonzero(nodes["side"] == 0)
    nodes["first_pull"][depot_nodes] = len(pulls) + latest.searchsorted(depot_nodes, "left")
    nodes["pull_stop"][depot_nodes] = len(pulls) + earliest.searchsorted(depot_nodes, "right")
    return np.append(pulls, copy)


class _Builder:
    """Stacks the layers: each one's arrivals, then its departures, then its depots' nodes."""

    def __init__(self, instance: Instance, domain: ShiftDomain) -> None:
        self.instance, self.domain = instance, domain
        self.reach = int(max(domain.high.max(), -domain.low.min()))
        self.overnight = np.full(instance.depot_fleet_count, -1)
        self.nodes: list[Records] = []
        self.links: list[Records] = []
        self.pulls: list[Records] = []
        self.depot_node_at: list[Ints] = []
        self.members: list[Ints] = []
        self.layers: list[tuple[int, int, int, int]] = []

    @property
    def node_count(self) -> int:
        return sum(map(len, self.nodes))

    def add_layer(self, layer: Layer, legs: Legs, most_links: int) -> None:
        first, count, depots = self.node_count, 2 * len(legs), len(layer.depots)
        ports = np.zeros(count, _NODE)
        ports["side"], ports["layer"] = np.repeat([1, -1], len(legs)), len(self.layers)
        minute_cost = 60 * self.instance.links.costs.standing[layer.vehicle_type]
        ports["cost"] = minute_cost * ints(ports["side"])
        limits = self.add_links(layer, legs, most_links)
        ports["first_link"], ports["link_stop"] = limits[:-1], limits[1:]
        ports["first_pull"] = sum(map(len, self.pulls)) + depots * np.arange(count)
        ports["pull_stop"] = ports["first_pull"] + depots
        self.nodes.append(ports)
        group = self.domain.trip_group[legs.trip]
        self.members.append(ints([first + np.arange(count), np.tile(group, 2)]))
        pulls = np.empty((count, depots), _PULL)
        pulls["port"] = first + np.arange(count)[:, None]
        for column, depot in enumerate(layer.depots):
            self.add_depot(layer.vehicle_type, legs, depot, pulls[:, column])
            self.overnight[layer.depot_fleets[column]] = self.node_count - 1
        self.pulls.append(pulls.ravel())
        rooms = [n.most for n in self.instance.limits if {*layer.depot_fleets} <= {*n.entries}]
        self.layers.append((first, first + count, self.node_count, min(rooms, default=count)))

    def add_links(self, layer: Layer, legs: Legs, most: int) -> Ints:
        """Add each link at both its ports. Gives where each port's links start."""
        arcs, count = list_arcs(self.instance.links, self.domain, layer, legs, most), len(legs)
        port = np.append(arcs.before, count + arcs.after)
        other = np.append(count + arcs.after, arcs.before)
        order = np.argsort(port.astype(np.min_scalar_type(2 * count)), kind="stable")
        links = np.empty(len(order), _LINK)
        arc = order % max(len(arcs), 1)
        first = sum(map(len, self.links))
        links["other"] = self.node_count + other[order]
        links["need"] = arcs.need[arc]
        links["cost"] = arcs.cost[arc]
        self.links.append(links)
        return first + starts(port[order], 2 * count)

    def add_depot(self, kind: int, legs: Legs, depot: int, pulls: Records) -> None:
        """One node serves each run of pull-ins and the pull-outs after it, over all shifts."""
        links = self.instance.links
        pull_in = links.pull_in(kind, links.arrivals(legs.role, legs.offset), depot)
        pull_out = links.pull_out(kind, links.departures(legs.role, legs.offset), depot)
        cost = np.append(pull_in.cost, pull_out.cost)
        free = np.append(links.roles.free_after[legs.role], links.roles.free_before[legs.role])
        pulls["cost"] = np.where(free, np.minimum(cost, STRANDED), STRANDED)
        (parked, parked_slot), (due, due_slot) = (
            _all_shifts(
                each.tick * (each.cost < UNREACHABLE), 60 * links.ticks_per_second, self.reach
            )
            for each in (pull_in, pull_out)
        )
        first_slot = sum(map(len, self.depot_node_at))
        pulls["slot"] = first_slot + np.append(parked_slot, len(parked) + due_slot)
        due_ticks = np.unique(due)
        position = np.searchsorted(due_ticks, np.append(parked, due))
        opens = np.unique(position[: len(parked)])
        # A spare node at the day's start makes at least three, so a node's two neighbours differ.
        self.depot_node_at.append(
            self.node_count + 1 + np.searchsorted(opens, position, side="right")
        )
        depot_nodes = np.zeros(len(opens) + 2, _NODE)
        ring = self.node_count + np.arange(len(depot_nodes))
        depot_nodes["next"], depot_nodes["previous"] = np.roll(ring, -1), np.roll(ring, 1)
        depot_nodes["cost"][-1] = links.costs.fixed[kind]
        self.nodes.append(depot_nodes)


def _all_shifts(ticks: Ints, minute: int, reach: int) -> tuple[Ints, Ints]:
    """The distinct values of `ticks` at all shifts within `reach`, and where each unmoved one is.

    They are so ordered that a tick's neighbours are that tick a minute earlier and later.
    """
    span = 1 << 32
    keys = ticks % minute * span + ticks // minute + span // 2
    listed = np.unique(np.unique(keys)[:, None] + np.arange(-reach, reach + 1))
    return (listed % span - span // 2) * minute + listed // span, np.searchsorted(listed, keys)
