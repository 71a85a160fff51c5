import numpy as np
import pytest

from solver.checker.period import check_period
from solver.errors import InfeasibleError, OutOfTimeError
from solver.io.exports import export
from solver.io.source import Source
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.period.domain import shared_domains
from solver.period.stacking import stacked
from solver.retiming.chain import Chain
from solver.retiming.domain import shift_domain
from solver.retiming.surrogate import surrogate_chain
from solver.schedule.period import parse_result
from solver.threads import Deadline
from tests.input_files import faults_of
from tests.periods import FLEET, TRIPS, day, feed, load, plan, retimed
from tests.round_trip import rows_of, tods_findings

TWO_BUSES, ONE_BUS = 2 * 200 + 123, 200 + 123
BRIEF = {"iterations": 300, "gap": 0.5, "seconds": 1000}
LONG_WEEKEND = "2027-01-08..2027-01-10"


def buses(result):
    return {each.dates[0].day: each.plan.vehicle_count for each in result.period.day_types}


def lead_of_line_2(result):
    minutes = {shift.line: shift.minutes for shift in result.period.shifts}
    return minutes.get("2", 0) - minutes.get("1", 0)


def fleet_of(available):
    return FLEET | {"vehicle_types": [FLEET["vehicle_types"][0] | {"available": available}]}


def test_the_period_is_the_sum_of_its_dates_and_is_proven():
    result = plan(feed(*TRIPS, "w3 1 week 09:00 10:00"), dates="2027-01-04..2027-01-18")
    period = result.period
    assert period.cost.total == period.bound == 10 * (TWO_BUSES + 60) + 4 * TWO_BUSES
    assert (result.stop_reason, result.final, period.gap) == ("optimal", True, 0)
    assert (result.date, result.cost.total) == (day(4), TWO_BUSES + 60)
    assert period.dates_without_service == (day(18),)
    assert (period.vehicle_count, period.fleet_cost) == (2, 2 * 200 * 15)
    assert parse_result(result.model_dump_json()) == result


@pytest.mark.parametrize(
    ("dates", "lead", "expected", "cost"),
    [
        ("2027-01-04..2027-01-10", 3, {4: 1, 9: 2}, 5 * ONE_BUS + 2 * TWO_BUSES),
        (LONG_WEEKEND, -3, {8: 2, 9: 1}, 2 * ONE_BUS + TWO_BUSES),
    ],
)
def test_one_shift_serves_all_dates_and_the_day_type_with_more_of_them_wins(
    dates, lead, expected, cost
):
    result = plan(dates=dates, **retimed())
    assert (lead_of_line_2(result), buses(result)) == (lead, expected)
    assert (result.period.cost.total, result.period.bound) == (cost, None)
    assert result.stop_reason == "iteration_limit"
    for each in result.period.day_types:
        assert each.plan.shifts == result.period.shifts
        assert each.plan.reference.cost.total == each.plan.current.cost.total == TWO_BUSES
    assert result.period.saving_against_current.amount == 200 * (5 if lead > 0 else 2)


def test_the_price_of_a_shift_is_paid_on_every_date():
    """Three minutes on seven dates, against a bus on five."""
    assert not plan(**retimed(cost_per_minute_shifted=48)).period.shifts
    period = plan(**retimed(cost_per_minute_shifted=47)).period
    assert period.objective - period.cost.total == pytest.approx(47 * 3 * 7)


def test_a_connection_of_one_day_type_holds_the_lines_on_all():
    data = feed(*TRIPS[:2], "e1 1 sun 07:00 08:00", "e2 2 sun 08:02 09:00")
    transfer = {"station": "A", "from_line": "1", "to_line": "2", "max_minutes": 4}
    assert buses(plan(data, **retimed()))[4] == 1
    assert buses(plan(data, **retimed(transfers=[transfer])))[4] == 2


def test_lines_that_never_run_on_one_date_can_be_tied():
    data = feed(*TRIPS[:2], "n 3 sun 12:00 13:00")
    result = plan(data, **retimed(fixed_lines=["1"], tied_lines=[["2", "3"]]))
    assert {shift.line: shift.minutes for shift in result.period.shifts} == {"2": 3, "3": 3}


def test_a_limit_that_only_shifts_can_meet_is_met():
    data = feed(*TRIPS[:2], "n 3 sun 12:00 13:00")
    assert buses(plan(data, fleet=fleet_of(1), **retimed())) == {4: 1, 10: 1}
    with pytest.raises(InfeasibleError, match="On Monday 2027-01-04"):
        plan(data, fleet=fleet_of(1))
    with pytest.raises(OutOfTimeError, match="did not prove"):
        plan(fleet=fleet_of(1), **retimed())


def test_the_shifts_of_several_day_types_are_not_for_milp():
    assert faults_of(plan, **retimed(method="milp"))[0].pointer == "/retiming/method"


def test_a_stop_keeps_the_best_plan_of_every_date_and_a_resumed_search_goes_on_from_it():
    reports = []
    stopped = plan(
        on_progress=reports.append,
        should_stop=lambda: any(each.result for each in reports),
        **retimed(),
    )
    assert (stopped.stop_reason, buses(stopped)) == ("cancelled", {4: 2, 9: 2})
    assert reports[-1].cost == stopped.period.cost.total == 7 * TWO_BUSES
    assert not next(each.result for each in reports if each.result).final
    best = plan(start=parse_result(stopped.model_dump_json()), **retimed())
    assert buses(best) == {4: 1, 9: 2}
    kept = plan(start=best, should_stop=lambda: True, **retimed())
    assert (kept.period.cost, kept.period.shifts) == (best.period.cost, best.period.shifts)


def test_a_bus_that_is_still_out_from_the_night_is_counted():
    data = feed("night 1 sat 23:00 30:00", "early 1 sun 05:00 06:30")
    result = plan(data, fleet=fleet_of(1))
    (fleet,) = result.period.fleet
    assert (fleet.vehicles, fleet.for_the_night, fleet.date) == (2, 1, day(10))
    assert result.period.current.vehicle_count == 2
    codes = [notice.code for notice in result.warnings]
    assert codes[:2] == ["period_over_fleet_limit", "buses_out_overnight"]
    assert plan(data, dates="2027-01-10..2027-01-16").period.vehicle_count == 2
    assert plan(data, dates="2027-01-10..2027-01-15").period.vehicle_count == 1


def test_depots_that_peak_on_different_dates_each_need_their_own_buses():
    data = feed("w 1 week 07:00 08:00", "e 1 end 07:00 08:00 B")
    period = plan(data, fleet=FLEET | {"depots": [{"id": "A"}, {"id": "B"}]}).period
    assert (period.vehicles_by_depot, period.vehicle_count_if_moved) == ({"A": 1, "B": 1}, 1)
    assert [notice.code for notice in period.warnings] == ["depots_peak_apart"]


def test_the_checker_finds_what_is_wrong_between_day_types():
    period, sound = load(**retimed()), plan(**retimed()).period
    first, second = sound.day_types
    unmoved = second.model_copy(update={"plan": second.plan.model_copy(update={"shifts": ()})})
    damage = {
        "day_types": {"day_types": (first,)},
        "period_shift": {"day_types": (first, unmoved)},
        "period_fleet": {"fleet": (sound.fleet[0].model_copy(update={"vehicles": 1}),)},
        "period_cost": {"cost": first.plan.cost},
    }
    assert not check_period(period, sound)
    for code, change in damage.items():
        assert [n.code for n in check_period(period, sound.model_copy(update=change))] == [code]


def test_the_stacked_graph_prices_any_shifts_as_the_weighted_sum_of_the_day_types():
    rng = np.random.default_rng(0)
    trips = [
        f"t{n} {rng.integers(4) + 2 * (service == 'sun')} {service} {a // 60:02}:{a % 60:02} "
        f"{(a + 40) // 60:02}:{(a + 40) % 60:02} {rng.choice(['A', 'B'])}"
        for n, service in enumerate(["week", "sat", "sun"] * 25)
        for a in [rng.integers(360, 720)]
    ]
    period, weights = load(feed(*trips), retiming={}), [5 / 7, 1 / 7, 1 / 7]
    problems = [each.problem for each in period.day_types]
    instances = list(map(build_instance, problems))
    domains = shared_domains(period, list(map(shift_domain, problems, instances)), weights)
    chains = [
        surrogate_chain(instance, own, list_options(problem, "sv-ft"), own.unmoved, Deadline(0))
        for problem, instance, own in zip(problems, instances, domains, strict=True)
    ]
    whole = Chain(stacked([c.graph for c in chains], weights), domains[0], domains[0].unmoved)
    costs = set()
    for shifts in rng.integers(-10, 11, (30, len(domains[0]))):
        for chain in (whole, *chains):
            chain.move_to(shifts)
        assert whole.cost == pytest.approx(np.dot([c.cost for c in chains], weights), rel=1e-8)
        costs.add(whole.cost)
    assert len(costs) > 20


def test_duties_are_planned_on_every_date_at_the_periods_shifts(tmp_path):
    data = feed(*TRIPS, "far 3 sun 12:00 13:00 B")
    kind = {"id": "day", "fixed_cost": 100, "cost_per_hour": 30}
    kind |= {"max_spread_minutes": 600, "max_pieces": 2}
    crew = {
        "duty_types": [kind],
        "travel": [{"from": "B", "to": "A", "minutes": 30}],
    }
    result = plan(data, crew=crew, retiming={"max_shift_minutes": 3}, limits=BRIEF)
    duties = {each.dates[0].day: len(each.plan.duties) for each in result.period.day_types}
    assert (lead_of_line_2(result), duties[4], duties[9]) == (3, 1, 2)
    assert result.period.cost.crew > 9 * 100
    assert result.period.saving_against_current.amount > 0
    gtfs, tods = (export(format, result, Source("feed", data)).data for format in ("gtfs", "tods"))
    assert len({row["service_id"] for row in rows_of(tods, "run_events.txt")}) == 3
    assert not tods_findings(tods, gtfs, tmp_path)


def test_electric_buses_are_charged_on_every_date_at_the_periods_shifts():
    battery = {"kwh": 200, "kwh_per_km": 1}
    fleet = FLEET | {"vehicle_types": [FLEET["vehicle_types"][0] | {"battery": battery}]}
    result = plan(fleet=fleet, retiming={"max_shift_minutes": 3}, limits=BRIEF)
    assert buses(result) == {4: 1, 9: 2}
    assert all(bus.charges for each in result.period.day_types for bus in each.plan.vehicles)


@pytest.mark.parametrize(
    ("rules", "weekday_buses"),
    [({"like_today": True}, 1), ({"line_groups": [["1"]], "min_depot_stay_minutes": 30}, 2)],
)
def test_the_rules_for_blocks_hold_at_the_periods_shifts(rules, weekday_buses):
    result = plan(rules=rules, **retimed())
    assert buses(result) == {4: weekday_buses, 9: 2}
    assert all(each.plan.figures.line_changes == 0 for each in result.period.day_types)


def test_single_trips_move_by_day_type_on_top_of_the_periods_shifts():
    result = plan(**retimed(max_shift_minutes=1, max_trip_shift_minutes=2))
    assert buses(result) == {4: 1, 9: 1}
    assert all(each.plan.trip_shifts for each in result.period.day_types)
