import json

import pytest

from solver import solve
from solver.checker import check_result
from solver.errors import OutOfTimeError
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.shared import SHARED, expected_rows, needs_shared
from tests.strategies import bus, problem_of, tiny_job, trip
from tests.towns import town_job

EXACT = SolveOptions(Limits(gap=0, seconds=600))
SMALL = [row for row in expected_rows("small") if "retiming" not in row["case"]]
LARGE = [row for row in expected_rows("large") if row["model"] == "sv-ft"]


def case(size, name, **fields):
    return problem_of(json.loads((SHARED / "cases" / size / f"{name}.json").read_text()) | fields)


# With a choice of options, `search` hands so small a program to HiGHS whole, just as `milp` does.
SMALL_RUNS = [
    pytest.param(row, method, id=f"{row['case']}-{method}")
    for row in SMALL
    for method in ("search", "milp")
    if method == "search" or row["case"] != "mv-mt-home-depot"
]


@needs_shared
@pytest.mark.parametrize(("row", "method"), SMALL_RUNS)
def test_small_cases_reach_their_proven_optimum(row, method):
    result = solve(case("small", row["case"], method=method), EXACT)
    assert result.stop_reason == "optimal"
    assert result.cost.total == pytest.approx(float(row["optimal_cost"]), abs=0.011)


@needs_shared
@pytest.mark.parametrize("row", LARGE, ids=lambda row: row["case"])
def test_large_cases_reach_their_optimum_at_fixed_types(row):
    result = solve(case("large", row["case"]), EXACT)
    assert result.cost.total == result.bound == pytest.approx(float(row["cost"]), abs=0.011)


@pytest.fixture(scope="module")
def cancelled():
    """A long job, cancelled once two schedules have been reported."""
    problem, reports = problem_of(town_job(lines=12, hours=16, model="mv-st")), []

    def seen():
        return [report.result for report in reports if report.result]

    result = solve(problem, EXACT, reports.append, lambda: len(seen()) >= 2)
    return problem, seen(), result


def test_each_better_schedule_is_reported_checked_and_the_best_is_kept_on_cancel(cancelled):
    problem, (first, second), result = cancelled
    assert not first.final and first.stop_reason is None
    assert check_result(problem, first) == check_result(problem, second) == []
    assert first.cost.total > second.cost.total >= result.cost.total
    assert result.final and result.stop_reason == "cancelled"


def test_a_solve_goes_on_from_an_earlier_result(cancelled):
    problem, _, earlier = cancelled
    again = solve(problem, SolveOptions(Limits(seconds=0.001), start=earlier))
    assert again.cost.total <= earlier.cost.total
    assert again.stop_reason == "time_limit"


def test_more_freedom_is_never_dearer_than_the_reference_however_short_the_time():
    job = town_job(lines=12, hours=16, model="sv-mt")
    result = solve(problem_of(job), SolveOptions(Limits(seconds=0.001)))
    assert result.cost.total <= result.reference.cost.total


def test_running_out_of_time_is_not_called_infeasible():
    """Moving a line by two minutes would do, but the search may make no move."""
    trips = [trip("a", "A", "07:00", "B", "07:30"), trip("b", "B", "07:28", "A", "08:00", "2")]
    job = tiny_job(trips, [bus(available=1)], retiming={})
    assert solve(problem_of(job)).vehicle_count == 1
    with pytest.raises(OutOfTimeError, match="did not prove that there is none"):
        solve(problem_of(job), SolveOptions(Limits(iterations=0)))


def test_no_bound_is_claimed_where_trips_of_no_duration_form_a_circle():
    ends = ["BA", "AB", "AB"]
    trips = [trip(f"t{n}", start, "07:00", end, "07:00") for n, (start, end) in enumerate(ends)]
    result = solve(problem_of(tiny_job(trips)))
    assert (result.bound, result.stop_reason) == (None, "converged")
    assert result.warnings[-1].code == "circular_instant_trips"


@pytest.mark.parametrize("ends", [("AB", "BA"), ("BA", "AB")])
def test_a_circle_of_such_trips_is_entered_where_the_bus_stands_in_any_row_order(ends):
    trips = [trip("in", "C", "06:40", "B", "08:00"), trip("out", "B", "08:00", "C", "09:20")]
    trips += [trip(start + end, start, "08:00", end, "08:00", start) for start, end in ends]
    assert solve(problem_of(tiny_job(trips))).vehicle_count == 1


def test_a_plan_is_not_called_optimal_where_an_absurd_price_blurs_the_others():
    job = town_job()
    assert solve(problem_of(job)).stop_reason == "optimal"
    job["fleet"]["vehicle_types"].append(bus("golden", fixed_cost=1e10))
    result = solve(problem_of(job))
    assert result.gap > 0.01
    assert result.stop_reason == "converged"


def test_a_saving_against_an_unproven_reference_is_an_estimate():
    depots = [{"id": "D"}, {"id": "E"}]
    trips = [trip("out", "A", "07:00", "B", "07:50"), trip("back", "B", "07:00", "A", "07:50")]
    minutes = {("D", "B"): 40, ("E", "A"): 40}
    job = tiny_job(trips, None, depots, minutes, model="sv-mt", rules={"depot_return": "home"})
    proven = solve(problem_of(job), EXACT)
    rough = solve(problem_of(job), SolveOptions(Limits(gap=0.5)))
    assert not proven.figures.saving_against_reference.estimate
    assert rough.figures.saving_against_reference.estimate
    assert [n.code for n in rough.warnings if n not in proven.warnings] == ["reference_not_proven"]


@pytest.mark.parametrize("price", [0, 1e-3, 1e9])
def test_any_currency_is_priced_exactly(price):
    kind = bus(fixed_cost=3 * price, cost_per_hour=6 * price)
    result = solve(problem_of(tiny_job([trip("t", "A", "07:00", "B", "07:40")], [kind])))
    assert result.cost.total == result.bound == round(9 * price, 2)
