"""Duties for given vehicles: optimal, proven, and explained where there are none."""

import json
import os

import pytest

from solver.errors import InfeasibleError
from tests.crews import cheapest_duties, crew_job, planned, problem_of, random_job, shuttle
from tests.shared import SHARED, expected_rows, needs_shared
from tests.strategies import trip

LONG_DAY = shuttle("1", 360, 12)


def buses_alone(job):
    """The job's buses are those that its lowest wage gives."""
    (bus,) = job["fleet"]["vehicle_types"]
    fleet = job["fleet"] | {"vehicle_types": [bus | {"cost_per_hour": bus["cost_per_hour"] + 30}]}
    return planned(job | {"crew": None, "fleet": fleet}).vehicles


@pytest.mark.parametrize("seed", range(int(os.environ.get("OMLOOP_CREW_SEEDS", "12"))))
def test_the_cost_and_the_bound_are_the_brute_forces_optimum(seed):
    job = random_job(seed)
    try:
        result = planned(job)
    except InfeasibleError:
        assert cheapest_duties(problem_of(job), buses_alone(job)) is None
        return
    best = cheapest_duties(problem_of(job), result.vehicles)
    assert result.cost.crew == pytest.approx(best, abs=0.011)
    assert result.crew_bound == pytest.approx(best, abs=0.011)


@needs_shared
@pytest.mark.parametrize(
    "row",
    [row for row in expected_rows("crew") if row["kind"] == "optimum"],
    ids=lambda r: r["case"],
)
def test_a_small_case_reaches_its_optimum(row):
    job = json.loads((SHARED / "cases" / "crew" / f"{row['case']}.json").read_text())
    optimum, reports = pytest.approx(float(row["cost_total"]), abs=0.05), []
    result = planned(
        job | {"limits": {"gap": 0, "iterations": 150, "seconds": 600}},
        on_progress=reports.append,
        should_stop=lambda: any(each.cost == optimum for each in reports),
    )
    assert result.cost.total == optimum


def test_a_duty_is_priced_as_on_paper():
    kind = {"guaranteed_minutes": 300, "overtime_after_minutes": 120, "overtime_cost_per_hour": 6}
    result = planned(crew_job(shuttle("1", 360, 2), kind, sign_on_minutes=15, sign_off_minutes=5))
    (duty,) = result.duties
    assert (str(duty.start), str(duty.end), duty.work_minutes) == ("05:35:00", "08:05:00", 150)
    assert (duty.cost, duty.guarantee_minutes, duty.driving_minutes) == (50 + 150 + 3, 150, 120)
    assert result.cost.total == result.reference.cost.total + duty.cost
    assert (result.stop_reason, result.bound, result.current.cost.crew) == ("optimal", None, 0)


def test_the_buses_are_planned_as_if_they_paid_the_wage():
    """Standing for an hour costs 12, and 42 with a driver. A depot visit costs 4, and 14."""
    trips = shuttle("1", 360, 2, stand=60)
    job = crew_job(trips)
    job["fleet"]["vehicle_types"][0]["waiting_cost_per_hour"] = 0
    result = planned(job)
    assert (result.figures.pull_outs, result.reference.figures.pull_outs) == (2, 1)


def test_of_equally_cheap_buses_those_are_taken_whose_stands_make_breaks():
    """Two buses that keep to their lines stand for 55 and 5 minutes, and otherwise for 30 each."""
    times = {"1": ("06:00", "08:00", "08:55", "10:55"), "2": ("06:25", "08:25", "08:30", "10:30")}
    trips = [
        trip(f"{line}-{at}", "A", day[at], "A", day[at + 1], line)
        for line, day in times.items()
        for at in (0, 2)
    ]
    kind = {"breaks": [[30]], "breaks_on_bus": True, "max_stretch_minutes": 220, "max_pieces": 1}
    job = crew_job(trips, kind)
    job["deadheads"] = [run | {"minutes": 40} for run in job["deadheads"]]
    free, chosen = planned(job), planned(job | {"decomposition": "lifo"})
    assert (len(free.duties), len(chosen.duties)) == (2, 3)
    assert free.cost.total - free.cost.crew == pytest.approx(chosen.cost.total - chosen.cost.crew)


def test_an_outing_that_cannot_be_cut_is_named_with_its_rule_and_a_remedy():
    with pytest.raises(InfeasibleError) as caught:
        planned(crew_job(LONG_DAY, relief_points=[]))
    (fault,) = caught.value.faults
    for words in ("bus 1 from 05:50:00", "trip 1-0", "max_spread_minutes", "point at B or A"):
        assert words in fault.message


def test_too_few_duties_of_a_type_are_proven_and_named():
    with pytest.raises(InfeasibleError) as caught:
        planned(crew_job(LONG_DAY, {"available": 1}))
    assert [fault.pointer for fault in caught.value.faults] == ["/crew/duty_types/0/available"]


def test_a_resumed_job_keeps_its_duties_and_a_stopped_one_has_some():
    job = crew_job([*LONG_DAY, *shuttle("2", 400, 10)])
    reports = []
    stopped = planned(
        job, on_progress=reports.append, should_stop=lambda: any(each.result for each in reports)
    )
    assert stopped.duties
    best = planned(job, start=stopped)
    hurried = planned(job | {"limits": {"seconds": 0.001}}, start=best)
    assert hurried.cost.total == best.cost.total <= stopped.cost.total


@pytest.mark.parametrize("method", ["sequential", "integrated"])
@pytest.mark.parametrize(
    "fields",
    [
        {"model": "mv-mt", "passenger_counts": [{"trip": "1-1", "passengers": 80}]},
        {"model": "mv-st", "passenger_counts": [{"trip": "1-1", "passengers": 80}]},
        {"retiming": {"max_shift_minutes": 3}},
        {"rules": {"depot_return": "home", "line_change_cost": 3, "pull_out_cost": 5}},
        {"rules": {"like_today": True}},
        {"locks": {"blocks": "all"}},
    ],
    ids=lambda fields: str(next(iter(fields.values()))),
)
def test_duties_go_with_every_model_the_block_rules_and_retiming(fields, method):
    trips = [*shuttle("1", 360, 6), *(t | {"line": "2"} for t in shuttle("2", 425, 4))]
    job = crew_job(trips, {"max_spread_minutes": 300}, depots=("Yard", "Shed"), method=method)
    result = planned(job | fields | {"limits": {"iterations": 3, "seconds": 600}})
    assert result.cost.crew == pytest.approx(sum(duty.cost for duty in result.duties), abs=0.05)
    assert len(result.duties) >= 2
