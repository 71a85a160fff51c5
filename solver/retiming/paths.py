"""Keeps a min-cost flow optimal while lines move, by shortest paths from its last dual solution.

Every node has a price. A link's reduced cost is its cost less both ports' prices; a pull's is its
cost less the port's price, less the depot node's for a pull-in and plus it for a pull-out. Once the
moved ports are repriced, no reduced cost is negative and every pairing's is 0. The ports' prices
then add up to a lower bound on the cost, which each path raises, and which is the cost once all is
paired.

Paths first end at any depot node, which keeps them short. Only a move that is still below its
ceiling then pays for the long paths that balance the depot nodes.
"""

from typing import Any, NamedTuple

from solver.arrays import Flags, Ints
from solver.compiled import inner, kernel, signed
from solver.retiming.graph import Graph, Records

FAR = 1 << 62
NO_CEILING, _BARRED = FAR // 4, FAR // 2
"""Every ceiling must stay well below `_BARRED`, which is added to arcs that cannot be used."""
NONE = -1
_MOST_DRIFT = 1 << 32
_UNTOUCHED, _PORTS_TOUCHED, _DEPOTS_TOUCHED = range(3)


class Flow(NamedTuple):
    """The state that moves change, and the room that their searches work in."""

    nodes: Records
    kept: Records
    shifts: Ints
    touched: Ints
    totals: Records
    heap: Records
    reached: Ints
    queue: Ints
    loose: Ints


class Rules(NamedTuple):
    """The allowed shifts, and what the search adds to the cost: per minute and excess vehicle."""

    low: Ints
    high: Ints
    lead: Ints
    minute_price: Ints
    excess_price: int


class Moves(NamedTuple):
    """A row per move: its `members` go `minutes` further or as far as they can, and drag along
    whom they must. It is void where its `leader` cannot go all the way, or where it would drag and
    `may_drag` is off. It is accepted where it adds at most its `tolerance`."""

    leader: Ints
    members: Flags
    minutes: Ints
    tolerance: Ints
    may_drag: bool


@kernel
def walk(graph: Graph, flow: Flow, rules: Rules, moves: Moves, best_shifts: Ints) -> None:
    """Try the moves in turn, and note the shifts of each objective that is the best so far."""
    totals, shifts = flow.totals[0], flow.shifts.copy()
    for move in range(len(moves.leader)):
        if not _propose(rules, moves, move, flow.shifts, shifts):
            continue
        totals["priced"] += 1
        ceiling = totals["objective"] + moves.tolerance[move]
        if try_shifts(graph, flow, rules, shifts, ceiling, ceiling) <= ceiling:
            totals["accepted"] += 1
            if totals["objective"] < totals["best"]:
                totals["best"] = totals["objective"]
                for group in range(len(shifts)):
                    best_shifts[group] = shifts[group]


@inner
def _propose(rules: Rules, moves: Moves, move: int, old: Ints, new: Ints) -> bool:
    leader, minutes = moves.leader[move], moves.minutes[move]
    if not rules.low[leader] <= old[leader] + minutes <= rules.high[leader]:
        return False
    for group in range(len(old)):
        new[group] = old[group]
    for group in range(len(old)):
        if not moves.members[move, group]:
            continue
        goal = min(max(old[group] + minutes, rules.low[group]), rules.high[group])
        for other in range(len(old)):
            if minutes > 0:
                new[other] = max(new[other], goal - rules.lead[other, group])
            else:
                new[other] = min(new[other], goal + rules.lead[group, other])
            if not (moves.may_drag or moves.members[move, other] or new[other] == old[other]):
                return False
    return True


@kernel
def try_shifts(
    graph: Graph, flow: Flow, rules: Rules, shifts: Ints, ceiling: int, keep_up_to: int
) -> int:
    """The objective at `shifts`, or `FAR` once it is sure to exceed `ceiling`.

    The flow moves there if that is at most `keep_up_to`, and otherwise stays as it was.
    """
    totals, objective = flow.totals[0], graph.service_cost
    for group in range(len(shifts)):
        objective += rules.minute_price[group] * abs(shifts[group])
    totals["bound"], totals["ceiling"] = totals["cost"], ceiling - objective
    if _repair(graph, flow, shifts):
        objective += totals["bound"] + rules.excess_price * _excess_vehicles(graph, flow)
    else:
        objective = FAR
    if objective <= keep_up_to:
        totals["cost"], totals["objective"] = totals["bound"], objective
        for group in range(len(shifts)):
            flow.shifts[group] = shifts[group]
    _conclude(graph, flow, objective <= keep_up_to)
    return objective


@inner
def _excess_vehicles(graph: Graph, flow: Flow) -> int:
    excess = 0
    for layer in graph.layers:
        fleet = 0
        for depot_node in graph.overnight:
            if layer["first_depot_node"] <= depot_node < layer["stop"]:
                fleet += flow.nodes[depot_node]["stock"]
        excess += max(fleet - layer["room"], 0)
    return excess


@inner
def _repair(graph: Graph, flow: Flow, shifts: Ints) -> bool:
    """Make the flow optimal for `shifts`, unless its bound passes the ceiling first."""
    nodes, totals, moved = flow.nodes, flow.totals[0], 0
    for group in range(len(shifts)):
        if shifts[group] != flow.shifts[group]:
            for port in graph.members[graph.first_member[group] : graph.first_member[group + 1]]:
                nodes[port]["shift"], flow.loose[moved] = shifts[group], port
                flow.touched[graph.nodes[port]["layer"]] = _PORTS_TOUCHED
                moved += 1
    loose = _reprice(graph, flow, moved)
    for port in flow.loose[:loose]:
        if nodes[port]["partner"] == NONE and not _augment(graph, flow, port, port + 1, 1):
            return False
    for number in range(len(graph.layers)):
        if flow.touched[number] and not _balance(graph, flow, number):
            return False
    return bool(totals["bound"] <= totals["ceiling"])


@inner
def _reprice(graph: Graph, flow: Flow, moved: int) -> int:
    """Give each moved port the highest price that its arcs allow, and part it from a partner who
    no longer pays that. Those left behind join the loose ports, whose number this returns."""
    nodes, loose = flow.nodes, moved
    for port in flow.loose[:moved]:
        node, fixed = nodes[port], graph.nodes[port]
        side, shift, old = fixed["side"], node["shift"], node["partner"]
        price, choice = FAR, NONE
        for position in range(fixed["first_pull"], fixed["pull_stop"]):
            depot_node = graph.depot_node_at[graph.pulls[position]["slot"] + shift]
            cost = graph.pulls[position]["cost"] + fixed["cost"] * shift
            if cost - side * nodes[depot_node]["price"] < price:
                price, choice = cost - side * nodes[depot_node]["price"], depot_node
        # One minimum, whose last bit is 0 for the partner, lets the compiler vectorise this loop.
        best = FAR
        for position in range(fixed["first_link"], fixed["link_stop"]):
            link = graph.links[position]
            offer = _offer(link, nodes[link["other"]], side, shift)
            best = min(best, 2 * offer + (link["other"] != old))
        if best >> 1 < price:
            price, choice = best >> 1, NONE
        flow.totals[0]["bound"] += price - node["price"]
        node["price"] = price
        if best != 2 * price:
            if old != NONE and graph.nodes[old]["side"]:
                nodes[old]["partner"], flow.loose[loose] = NONE, old
                loose += 1
            node["partner"] = choice
    return loose


@inner
def _offer(link: Any, other: Any, side: int, shift: int) -> int:
    """A link's cost less the `other` port's price, and `_BARRED` more where it cannot be driven.

    That is as likely as not, so a branch on it would double the time of a scan.
    """
    spare_minutes = side * (other["shift"] - shift) - link["need"]
    return signed(link["cost"] - other["price"] + (spare_minutes >> 63 & _BARRED))


@inner
def _balance(graph: Graph, flow: Flow, number: int) -> bool:
    """Send each vehicle that a layer's depot nodes have over to one that is short."""
    nodes, layer, totals = flow.nodes, graph.layers[number], flow.totals[0]
    if totals["bound"] > totals["ceiling"]:
        return False
    flow.touched[number] = _DEPOTS_TOUCHED
    for depot_node in range(layer["first_depot_node"], layer["stop"]):
        nodes[depot_node]["excess"] = 0
    for port in range(layer["first_port"], layer["first_depot_node"]):
        if nodes[port]["partner"] >= layer["first_depot_node"]:
            nodes[nodes[port]["partner"]]["excess"] += graph.nodes[port]["side"]
    spare = 0
    for depot_node in graph.overnight:
        if layer["first_depot_node"] <= depot_node < layer["stop"]:
            spare += _stock_depot(graph.nodes, nodes, depot_node)
    if abs(nodes[layer["first_depot_node"]]["price"]) > _MOST_DRIFT:
        _undo_drift(graph, flow, number)
    while spare and _augment(graph, flow, layer["first_depot_node"], layer["stop"], spare):
        spare -= 1
    return spare == 0


@inner
def _undo_drift(graph: Graph, flow: Flow, number: int) -> None:
    """Searches only ever lower the depot nodes' prices. Only differences matter."""
    layer = graph.layers[number]
    drift = flow.nodes[layer["first_depot_node"]]["price"]
    for node in range(layer["first_port"], layer["stop"]):
        flow.nodes[node]["price"] += drift if graph.nodes[node]["side"] > 0 else -drift


@inner
def _stock_depot(fixed: Records, nodes: Records, overnight: int) -> int:
    """Let vehicles wait wherever that has no reduced cost. Returns how many are left over."""
    last = overnight
    while last > fixed[overnight]["next"] and _waiting_cost(fixed, nodes, last) == 0:
        last -= 1
    depot_node, stock, spare = last, 0, 0
    while True:
        depot_node = signed(fixed[depot_node]["next"])
        stock += nodes[depot_node]["excess"]
        stays = (
            stock
            if stock < 0 or depot_node == last or _waiting_cost(fixed, nodes, depot_node)
            else 0
        )
        stock -= stays
        nodes[depot_node]["excess"], nodes[depot_node]["stock"] = stays, stock
        spare += max(stays, 0)
        if depot_node == last:
            return spare


@inner
def _waiting_cost(fixed: Records, nodes: Records, depot_node: int) -> int:
    return signed(
        fixed[depot_node]["cost"]
        + nodes[depot_node]["price"]
        - nodes[fixed[depot_node]["next"]]["price"]
    )


@inner
def _augment(graph: Graph, flow: Flow, first: int, stop: int, spare: int) -> bool:
    """Dijkstra's search and one step of flow: from a loose port to another or to any depot node, or
    from the depot nodes in a range that have `spare` vehicles to one that is short.

    Each unit of distance raises the bound by `spare`, so the ceiling limits the search's radius.
    """
    nodes, totals = flow.nodes, flow.totals[0]
    balancing = graph.nodes[first]["side"] == 0
    side = 1 if balancing else graph.nodes[first]["side"]
    totals["radius"] = (totals["ceiling"] - totals["bound"]) // spare + 1
    totals["goal"], totals["balancing"], totals["level"] = NONE, balancing, 0
    totals["reached"] = totals["queued"] = totals["heaped"] = done = 0
    for source in range(first, stop):
        if not balancing or nodes[source]["excess"] > 0:
            _reach(graph, flow, source, NONE, 0)
    while totals["level"] < totals["radius"] and (done < totals["queued"] or _advance(flow)):
        node = flow.queue[done]
        done += 1
        if graph.nodes[node]["side"] == side:
            _scan_port(graph, flow, node)
        elif graph.nodes[node]["side"]:
            _reach(graph, flow, signed(nodes[node]["partner"]), node, totals["level"])
        else:
            _scan_depot(graph, flow, node)
    for node in flow.reached[: totals["reached"]]:
        gain = max(totals["radius"] - nodes[node]["distance"], 0) if totals["goal"] != NONE else 0
        nodes[node]["price"] += gain if graph.nodes[node]["side"] == side else -gain
        nodes[node]["distance"] = FAR
    if totals["goal"] == NONE:
        return False
    totals["bound"] += spare * totals["radius"]
    _send(graph.nodes, nodes, totals["goal"], side)
    return True


@inner
def _scan_port(graph: Graph, flow: Flow, port: int) -> None:
    nodes, totals, fixed = flow.nodes, flow.totals[0], graph.nodes[port]
    side, shift, base = fixed["side"], nodes[port]["shift"], totals["level"] - nodes[port]["price"]
    for position in range(fixed["first_pull"], fixed["pull_stop"]):
        depot_node = signed(graph.depot_node_at[graph.pulls[position]["slot"] + shift])
        cost = graph.pulls[position]["cost"] + fixed["cost"] * shift
        distance = base + cost - side * nodes[depot_node]["price"]
        if distance < min(totals["radius"], nodes[depot_node]["distance"]):
            _reach(graph, flow, depot_node, port, distance)
    radius = totals["radius"]
    for position in range(fixed["first_link"], fixed["link_stop"]):
        link = graph.links[position]
        other = nodes[link["other"]]
        distance = base + _offer(link, other, side, shift)
        if distance < min(radius, other["distance"]):
            _reach(graph, flow, signed(link["other"]), port, distance)
            radius = totals["radius"]


@inner
def _scan_depot(graph: Graph, flow: Flow, depot_node: int) -> None:
    """A vehicle may wait on or not have waited, which is free along a whole stretch of depot nodes.
    From any of those it may pull out, or not have pulled in."""
    nodes, totals, fixed = flow.nodes, flow.totals[0], graph.nodes
    level, first, last = totals["level"], depot_node, depot_node
    while fixed[last]["next"] > last and not _waiting_cost(fixed, nodes, last):
        if not _label(graph, flow, last + 1, last, level):
            break
        last += 1
    while fixed[first]["previous"] < first and nodes[first - 1]["stock"]:
        if not _label(graph, flow, first - 1, first, level):
            break
        first -= 1
    later, earlier = signed(fixed[last]["next"]), signed(fixed[first]["previous"])
    _reach(graph, flow, later, last, level + _waiting_cost(fixed, nodes, last))
    if nodes[earlier]["stock"]:
        _reach(graph, flow, earlier, first, level)
    if totals["radius"] == level:
        return
    for position in range(fixed[first]["first_pull"], fixed[last]["pull_stop"]):
        pull = graph.pulls[position]
        port, node = fixed[pull["port"]], nodes[pull["port"]]
        met = signed(graph.depot_node_at[pull["slot"] + node["shift"]])
        usable = (first <= met) & (met <= last) & ((port["side"] < 0) | (node["partner"] == met))
        cost = pull["cost"] + port["cost"] * node["shift"] - port["side"] * nodes[met]["price"]
        distance = level + cost - node["price"] + ((usable - 1) & _BARRED)
        if distance < min(totals["radius"], node["distance"]):
            _reach(graph, flow, signed(pull["port"]), met, distance)


@inner
def _label(graph: Graph, flow: Flow, target: int, via: int, distance: int) -> bool:
    """Note a way to `target`, if it is the shortest yet and within the radius.

    Tells whether the search must go on from there.
    """
    node, totals = flow.nodes[target], flow.totals[0]
    if distance >= min(totals["radius"], node["distance"]):
        return False
    if node["distance"] == FAR:
        flow.reached[totals["reached"]] = target
        totals["reached"] += 1
    node["distance"], node["via"] = distance, via
    if totals["balancing"]:
        is_goal = node["excess"] < 0
    else:
        partner = node["partner"]
        is_goal = via != NONE and (partner == NONE or graph.nodes[partner]["side"] == 0)
    if is_goal:
        totals["goal"], totals["radius"] = target, distance
    return not is_goal


@inner
def _reach(graph: Graph, flow: Flow, target: int, via: int, distance: int) -> None:
    """As `_label`, and have `target` scanned in its turn."""
    totals = flow.totals[0]
    if not _label(graph, flow, target, via, distance):
        return
    if distance == totals["level"]:
        flow.queue[totals["queued"]] = target
        totals["queued"] += 1
    else:
        heap, slot = flow.heap, totals["heaped"]
        totals["heaped"] += 1
        while slot and heap[(slot - 1) >> 1]["distance"] > distance:
            heap[slot] = heap[(slot - 1) >> 1]
            slot = (slot - 1) >> 1
        heap[slot]["distance"], heap[slot]["node"] = distance, target


@inner
def _advance(flow: Flow) -> bool:
    """Queue the heap's nearest node and go to its level, if it lies within the radius."""
    heap, totals = flow.heap, flow.totals[0]
    while totals["heaped"] and heap[0]["distance"] < totals["radius"]:
        distance, nearest = heap[0]["distance"], heap[0]["node"]
        totals["heaped"] -= 1
        last, slot, child = totals["heaped"], 0, 1
        while child < last:
            child += heap[child + 1]["distance"] < heap[child]["distance"]
            if heap[child]["distance"] >= heap[last]["distance"]:
                break
            heap[slot] = heap[child]
            slot, child = child, 2 * child + 1
        heap[slot] = heap[last]
        if distance == flow.nodes[nearest]["distance"]:
            totals["level"], flow.queue[totals["queued"]] = distance, nearest
            totals["queued"] += 1
            return True
    return False


@inner
def _send(fixed: Records, nodes: Records, goal: int, side: int) -> None:
    """Send one vehicle along the path that the search found."""
    here, via = goal, signed(nodes[goal]["via"])
    while via != NONE:
        if fixed[via]["side"] == side:
            nodes[via]["partner"] = here
        if fixed[here]["side"] == -side:
            nodes[here]["partner"] = via
        if fixed[via]["side"] == 0 == fixed[here]["side"]:
            if fixed[via]["next"] == here:
                nodes[via]["stock"] += 1
            else:
                nodes[here]["stock"] -= 1
        here, via = via, signed(nodes[via]["via"])
    if fixed[here]["side"] == 0:
        nodes[here]["excess"] -= 1
        nodes[goal]["excess"] += 1


@inner
def _conclude(graph: Graph, flow: Flow, keep: bool) -> None:
    """Keep what a move has touched, or put it back."""
    for number in range(len(graph.layers)):
        layer, touched = graph.layers[number], flow.touched[number]
        if touched == _UNTOUCHED:
            continue
        stop = layer["stop"] if touched == _DEPOTS_TOUCHED else layer["first_depot_node"]
        if keep:
            _copy(flow.nodes[layer["first_port"] : stop], flow.kept[layer["first_port"] : stop])
        else:
            _copy(flow.kept[layer["first_port"] : stop], flow.nodes[layer["first_port"] : stop])
        flow.touched[number] = _UNTOUCHED


@inner
def _copy(source: Records, target: Records) -> None:
    for node in range(len(source)):
        old, new = source[node], target[node]
        new["price"], new["partner"] = old["price"], old["partner"]
        new["shift"], new["stock"] = old["shift"], old["stock"]
