"""The retiming graphs of all day types as one, so that a move is priced on all of them at once."""

from collections.abc import Sequence

import numpy as np

from solver.arrays import Ints, ints, spread, starts
from solver.retiming.graph import STRANDED, Graph, Records


def stacked(graphs: Sequence[Graph], weights: Sequence[float]) -> Graph:
    """Each graph's layers follow those of the one before, with its costs times its weight.

    The graphs are of the same groups. No weight exceeds 1, so every sum stays within 64 bits.
    """
    parts: list[Graph] = []
    for graph, weight in zip(graphs, weights, strict=True):
        parts.append(_renumbered(_weighted(graph, weight), parts))
    group = np.concatenate([spread(np.diff(part.first_member))[0] for part in parts])
    order = np.argsort(group, kind="stable")

    def joined(name: str) -> Records:
        return np.concatenate([getattr(part, name) for part in parts])

    return parts[0]._replace(
        nodes=joined("nodes"),
        links=joined("links"),
        pulls=joined("pulls"),
        layers=joined("layers"),
        depot_node_at=np.concatenate([part.depot_node_at for part in parts]),
        members=np.concatenate([part.members for part in parts])[order],
        first_member=starts(group[order], len(parts[0].first_member) - 1),
        overnight=np.concatenate([part.overnight for part in parts]),
        surcharge=np.concatenate([part.surcharge for part in parts]),
        service_cost=sum(part.service_cost for part in parts),
    )


def _weighted(graph: Graph, weight: float) -> Graph:
    def scaled(cost: Ints) -> Ints:
        return np.where(cost >= STRANDED, cost, ints(np.rint(cost * weight)))

    nodes, links, pulls = graph.nodes.copy(), graph.links.copy(), graph.pulls.copy()
    for records in (nodes, links, pulls):
        records["cost"] = scaled(records["cost"])
    return graph._replace(
        nodes=nodes,
        links=links,
        pulls=pulls,
        surcharge=scaled(graph.surcharge),
        service_cost=round(graph.service_cost * weight),
    )


def _renumbered(graph: Graph, before: Sequence[Graph]) -> Graph:
    """Changes the graph's nodes, links and pulls in place."""
    nodes, links, pulls, slots, layers = (
        sum(len(getattr(each, name)) for each in before)
        for name in ("nodes", "links", "pulls", "depot_node_at", "layers")
    )
    own_layers = graph.layers.copy()
    for records, fields, count in (
        (graph.nodes, ("next", "previous"), nodes),
        (graph.nodes, ("first_link", "link_stop"), links),
        (graph.nodes, ("first_pull", "pull_stop"), pulls),
        (graph.nodes, ("layer",), layers),
        (graph.links, ("other",), nodes),
        (graph.pulls, ("port",), nodes),
        (graph.pulls, ("slot",), slots),
        (own_layers, ("first_port", "first_depot_node", "stop"), nodes),
    ):
        for field in fields:
            records[field] += count
    return graph._replace(
        layers=own_layers,
        depot_node_at=graph.depot_node_at + nodes,
        members=graph.members + nodes,
        overnight=np.where(graph.overnight < 0, graph.overnight, graph.overnight + nodes),
    )
