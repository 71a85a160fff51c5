"""The checker rejects each kind of damage to any sound schedule."""

from dataclasses import replace

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from solver import solve
from solver.checker import check_result
from solver.errors import InfeasibleError
from solver.problem.fields import Clock
from solver.schedule.result import Shift
from tests.strategies import jobs, problem_of


def changed(part, **fields):
    return part.model_copy(update=fields)


def with_day(result, vehicle, activities):
    damaged = changed(vehicle, activities=tuple(activities))
    return changed(result, vehicles=[damaged if v is vehicle else v for v in result.vehicles])


def damaged_activities(result, vehicle, rng):
    """Pairs of the codes, one of which is expected, and the damaged result."""
    day = vehicle.activities
    service = rng.choice([each for each in day if each.kind == "service"])
    run = rng.choice([each for each in day if each.kind != "service"])
    later = {"start": Clock(service.start + 1), "end": Clock(service.end + 1)}
    early = {"start": Clock(day[-1].start - 10**5), "end": Clock(day[-1].end - 10**5)}
    elsewhere = next((d.id for d in result.depots if d.id != day[-1].origin), None)
    for code, target, fields in [
        ("trip_time through_trip", service, later),
        ("trip_details", service, {"end": Clock(service.end - 1)}),
        ("trip_details", service, {"km": service.km + 0.1}),
        ("trip_details", service, {"line": "other"}),
        ("unknown_id", service, {"trip": "other"}),
        ("unknown_id", run, {"origin": "nowhere"}),
        ("empty_run", run, {"end": Clock(run.end - 1)}),
        ("empty_run", run, {"km": run.km + 0.1}),
        ("overlap", day[-1], early),
        *([("continuity", day[-1], {"origin": elsewhere})] if elsewhere else []),
    ]:
        damaged = [changed(each, **fields) if each is target else each for each in day]
        yield code, with_day(result, vehicle, damaged)
    for activities in (day[1:], day[:-1], (), (day[0], day[-1])):
        yield "day_shape", with_day(result, vehicle, activities)


def damaged_documents(result, vehicle):
    others, cost = [each for each in result.vehicles if each is not vehicle], result.cost
    for code, fields in [
        ("uncovered_trip vehicles_per_trip", {"vehicles": others, "vehicle_count": len(others)}),
        ("repeated_id", {"vehicles": [*result.vehicles, vehicle]}),
        ("unknown_id", {"vehicles": [*others, changed(vehicle, type="tram")]}),
        ("cost", {"cost": changed(cost, total=cost.total + 0.02, fixed=cost.fixed + 0.02)}),
        ("cost", {"cost": changed(cost, empty=cost.empty + 1, service=cost.service - 1)}),
        ("cost", {"vehicle_count": result.vehicle_count + 1}),
        ("bound", {"bound": cost.total + 0.01}),
        ("bound", {"gap": 0.5}),
        ("shift_limit", {"shifts": [Shift(line=result.lines[0].id, minutes=1)]}),
    ]:
        yield code, changed(result, **fields)


def tightened_problems(problem, vehicle):
    types, depots = problem.vehicle_types, problem.depots
    extra = replace(problem.trips[0], id="extra")
    yield "uncovered_trip", replace(problem, trips=(*problem.trips, extra))
    yield "availability", replace(problem, vehicle_types=[changed(t, available=0) for t in types])
    yield "depot_capacity", replace(problem, depots=[changed(d, capacity=0) for d in depots])
    yield "depot_types", replace(problem, depots=[changed(d, vehicle_types=()) for d in depots])
    services = [each for each in vehicle.activities if each.kind == "service"]
    if len(services) > 1:
        trips = [replace(trip, layover_seconds=10**6) for trip in problem.trips]
        yield "layover", replace(problem, trips=trips, through_trips=())


@pytest.mark.parametrize("model", ["sv-ft", "sv-mt", "mv-mt", "mv-st"])
@settings(max_examples=10)
@given(data=st.data(), rng=st.randoms(use_true_random=True))
def test_rejects_each_kind_of_damage(model, data, rng):
    problem = problem_of(data.draw(jobs(models=[model], limits=False)))
    try:
        result = solve(problem)
    except InfeasibleError:
        assume(False)
    assert check_result(problem, result) == []
    vehicle = rng.choice(result.vehicles)
    for code, damaged in (
        *damaged_activities(result, vehicle, rng),
        *damaged_documents(result, vehicle),
    ):
        found = {notice.code for notice in check_result(problem, damaged)}
        assert found & set(code.split())
    for code, tightened in tightened_problems(problem, vehicle):
        assert code in {notice.code for notice in check_result(tightened, result)}
