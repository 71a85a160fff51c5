import numpy as np
import pytest
from hypothesis import given

from solver.network.graph import Arc
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.network.plan import legs_of
from solver.network.routing import legs_by_layer
from solver.network.simplex import min_cost_flow
from solver.network.timespace import build_network
from tests.oracle import optimal_cost
from tests.strategies import bus, jobs, problem_of, tiny_job, trip
from tests.towns import town_job


def networks(job, reduce=True):
    problem = problem_of(job)
    instance = build_instance(problem)
    legs = legs_of(instance, list_options(problem, "sv-ft"))
    return instance, [
        (layer, own, build_network(instance.links, layer, own, reduce=reduce))
        for layer, own in legs_by_layer(instance, legs)
    ]


def flow_cost(job, reduce):
    instance, layers = networks(job, reduce)
    total = 0
    for layer, legs, network in layers:
        flow = min_cost_flow(network.tail, network.head, network.cost, network.supply(legs.count))
        if not flow.feasible:
            return None
        total += flow.cost + instance.links.service(layer.vehicle_type, legs.trip).sum()
    return total / instance.scale


@given(jobs(models=["sv-ft"], max_trips=10, limits=False, zero_length=False))
def test_reduced_unreduced_and_trip_to_trip_give_one_cost(job):
    job["rules"]["depot_return"] = "any"
    assert flow_cost(job, reduce=True) == flow_cost(job, reduce=False)
    assert flow_cost(job, reduce=True) == pytest.approx(optimal_cost(problem_of(job)), abs=0.01)


def test_reduction_keeps_the_cost_of_a_town_with_a_fraction_of_the_links():
    job = town_job(lines=6, hours=12, rules={"layover_percent": 10, "min_depot_stay_minutes": 20})
    (_, _, reduced), (_, _, whole) = (networks(job, each)[1][0] for each in (True, False))
    assert flow_cost(job, reduce=True) == flow_cost(job, reduce=False)
    assert (reduced.kind == Arc.LINK).sum() < (whole.kind == Arc.LINK).sum() / 20
    assert reduced.node_count < whole.node_count


def test_only_the_latest_first_match_is_kept():
    """The paper's Figure 2: three arrivals at B all reach two departures at C."""
    arrivals = [trip(f"a{n}", "A", f"07:0{n}", "B", f"07:3{n}") for n in range(3)]
    departures = [trip(f"d{n}", "C", f"07:5{n}", "A", f"08:3{n}") for n in range(2)]
    _, [(_, _, network)] = networks(tiny_job(arrivals + departures))
    links = np.flatnonzero(network.kind == Arc.LINK)
    assert list(zip(network.tail[links], network.head[links], strict=True)) == [
        (network.end[2], network.start[3])
    ]


def test_a_link_that_a_depot_visit_beats_is_dropped():
    trips = [trip("early", "A", "07:00", "B", "07:30"), trip("late", "B", "16:00", "A", "16:30")]
    for waiting_cost, links in ((30, 0), (0, 1)):
        _, [(_, _, network)] = networks(tiny_job(trips, [bus(waiting_cost_per_hour=waiting_cost)]))
        assert (network.kind == Arc.LINK).sum() == links


def test_trips_of_no_duration_do_not_supply_each_other():
    trips = [trip("out", "A", "07:00", "B", "07:00"), trip("back", "B", "07:00", "A", "07:00")]
    assert flow_cost(tiny_job(trips), reduce=True) == 100 + 10 + 10
