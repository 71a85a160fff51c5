"""Buses and duties together."""

import pytest

from solver.errors import InfeasibleError
from tests.crews import crew_job, planned, random_job, shuttle


def integrated(job):
    return planned(job | {"crew": job["crew"] | {"method": "integrated"}})


@pytest.mark.parametrize("seed", [1, 2])
def test_it_is_never_dearer_than_sequential_and_its_bounds_hold(seed):
    job = random_job(seed) | {"limits": {"gap": 0, "iterations": 5}}
    result = integrated(job)
    assert result.cost.total <= planned(job).cost.total
    assert result.crew_bound == pytest.approx(result.cost.crew, abs=0.011)
    assert result.bound is None or result.bound <= result.cost.total


def test_it_finds_buses_with_duties_where_the_cheapest_buses_have_none():
    job = crew_job(shuttle("1", 360, 12), relief_points=[], job={"limits": {"iterations": 3}})
    with pytest.raises(InfeasibleError):
        planned(job)
    result = integrated(job)
    assert (len(result.duties), result.vehicle_count) == (2, 2)


def test_a_trip_that_no_duty_can_drive_is_proven_to_have_no_plan():
    with pytest.raises(InfeasibleError, match="max_piece_minutes"):
        integrated(crew_job(shuttle("1", 360, 2), {"max_piece_minutes": 45}))


def test_neighbourhoods_of_a_larger_day_keep_the_fleet_within_its_limit():
    trips = [trip for n in range(5) for trip in shuttle(str(n), 360 + 35 * n, 10)]
    kind = {"max_stretch_minutes": 270, "breaks": [[30]], "breaks_on_bus": True}
    job = crew_job(trips, kind, depots=("Yard", "Shed"), own_depot_buses_only=True)
    job["limits"]["iterations"] = 4
    before = planned(job)
    job["fleet"]["vehicle_types"][0]["available"] = before.vehicle_count
    after = integrated(job)
    assert after.cost.total < before.cost.total
    assert after.vehicle_count <= before.vehicle_count
