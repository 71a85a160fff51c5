"""From each day type's plan to the period's checked result, with its cost and its fleet."""

import datetime
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property

from solver.checker.period import check_period
from solver.planning.assemble import UnsoundScheduleError
from solver.planning.buses import problem_of_buses
from solver.planning.current import price_current
from solver.problem.fields import Notice
from solver.problem.notices import counted
from solver.problem.period import Period
from solver.schedule.period import (
    DayTypePlan,
    DepotFleet,
    PeriodPlan,
    PeriodResult,
    PeriodTotals,
    standing,
    total_of,
)
from solver.schedule.result import Cost, Result, Saving, StopReason, Vehicle
from solver.schedule.rotation import Stock, rotate

_Days = Sequence[Sequence[Vehicle]]
"""The vehicles of each day type."""


class PeriodAssembler:
    """Builds the results of one period, and prices today's blocks only once for all of them."""

    def __init__(self, period: Period) -> None:
        self._period = period
        self._counts = [len(day.dates) for day in period.day_types]
        problems = [day.problem for day in reversed(period.day_types)]
        self._types = {kind.id: kind for each in problems for kind in each.vehicle_types}
        self._depots = {depot.id: depot for each in problems for depot in each.depots}

    def result(
        self, plans: Sequence[Result], stop_reason: StopReason | None, seconds: float
    ) -> PeriodResult:
        """The result is final once it has a `stop_reason`. Raises if it fails the checker."""
        period, plans = self._period, [_ended(plan, stop_reason) for plan in plans]
        totals = self._totals([plan.vehicles for plan in plans], [plan.cost for plan in plans])
        total, current = total_of(list(map(standing, plans)), self._counts), None
        if len(costs := [plan.current.cost for plan in plans if plan.current]) == len(plans):
            current = self._totals(self._todays_vehicles, costs)
        served = {date for day in period.day_types for date in day.dates}
        shifts = {shift.line: shift for plan in plans for shift in plan.shifts}
        whole = PeriodPlan(
            **dict(totals),
            first=period.dates.first,
            last=period.dates.last,
            dates_without_service=tuple(d for d in period.dates.dates() if d not in served),
            objective=total.objective,
            bound=total.bound,
            gap=total.gap,
            shifts=tuple(shifts.values()),
            current=current,
            saving_against_current=current and _saving(totals, current, plans),
            day_types=tuple(
                DayTypePlan(dates=day.dates, plan=plan)
                for day, plan in zip(period.day_types, plans, strict=True)
            ),
        )
        warnings = tuple(self._warnings(whole))
        own = {"stop_reason": stop_reason, "seconds": seconds}
        fields = dict(plans[0]) | own | {"warnings": (*warnings, *plans[0].warnings)}
        result = PeriodResult(**fields, period=whole.model_copy(update={"warnings": warnings}))
        if violations := check_period(period, result.period):
            raise UnsoundScheduleError(violations)
        return result

    @cached_property
    def _todays_vehicles(self) -> _Days:
        problems = [problem_of_buses(day.problem) for day in self._period.day_types]
        return [today.vehicles for today in map(price_current, problems) if today]

    def _totals(self, days: _Days, costs: Sequence[Cost]) -> PeriodTotals:
        period = self._period
        pairs = list(zip(period.day_types, days, strict=True))
        dated = {date: vehicles for day, vehicles in pairs for date in day.dates}
        if period.eve is not None and period.dates.first > datetime.date.min:
            dated[period.dates.first - datetime.timedelta(1)] = days[period.eve]
        stay = period.day_types[0].problem.depot_stay_seconds
        rotation = rotate(dated, stay, period.time_zone)
        peaks: dict[Stock, tuple[int, datetime.date]] = {}
        for day, vehicles in sorted(pairs, key=lambda pair: pair[0].dates):
            for stock, count in Counter((v.type, v.activities[0].origin) for v in vehicles).items():
                if stock not in peaks or count > peaks[stock][0]:
                    peaks[stock] = count, day.dates[0]
        fleet, by_type, by_depot = [], Counter[str](), Counter[str]()
        for (kind, depot), count in sorted(rotation.needed.items()):
            peak, date = peaks[kind, depot]
            date = rotation.complete_on[kind, depot] if count > peak else date
            fleet.append(
                DepotFleet(
                    type=kind, depot=depot, vehicles=count, date=date, for_the_night=count - peak
                )
            )
            by_type[kind] += count
            by_depot[depot] += count
        daily = sum(self._types[kind].fixed_cost * count for kind, count in by_type.items())
        return PeriodTotals(
            cost=_summed(costs, self._counts),
            vehicle_count=by_type.total(),
            vehicle_count_if_moved=len(rotate(dated, stay, period.time_zone, one_depot=True).types),
            vehicles_by_type=by_type,
            vehicles_by_depot=by_depot,
            fleet=tuple(fleet),
            fleet_cost=round(daily * len(period.dates.dates()), 2),
        )

    def _warnings(self, plan: PeriodPlan) -> Iterator[Notice]:
        limits = [
            (f"type {k}", n, self._types[k].available) for k, n in plan.vehicles_by_type.items()
        ]
        limits += [
            (f"depot {d}", n, self._depots[d].capacity) for d, n in plan.vehicles_by_depot.items()
        ]
        yield from counted(
            "period_over_fleet_limit",
            "Each date keeps within the fleet's limits, but over the whole period these need more",
            (
                f"{name} ({n} of {most})"
                for name, n, most in limits
                if most is not None and n > most
            ),
            headline=True,
        )
        yield from counted(
            "buses_out_overnight",
            "Buses of the night before are still out in the morning, so these depots need more "
            "than any one date takes",
            (
                f"{each.depot} ({each.for_the_night} more of type {each.type} on {each.date})"
                for each in plan.fleet
                if each.for_the_night
            ),
        )
        if spare := plan.vehicle_count - plan.vehicle_count_if_moved:
            message = (
                f"The depots need most of their buses on different dates. Taking idle buses from "
                f"one depot to another would make the fleet smaller by {spare:,}."
            )
            yield Notice(code="depots_peak_apart", message=message, count=spare)
        idle = map(str, plan.dates_without_service)
        yield from counted("dates_without_service", "No selected trip runs on these dates", idle)


def _ended(plan: Result, stop_reason: StopReason | None) -> Result:
    """A day type's search is paused for the others' sake, so only a proof of its own counts."""
    proven = plan.stop_reason == "optimal" and plan.objective_bound is not None
    reason = "optimal" if proven and stop_reason else stop_reason
    return plan.model_copy(update={"final": reason is not None, "stop_reason": reason})


def _summed(costs: Sequence[Cost], counts: Sequence[int]) -> Cost:
    pairs = list(zip(costs, counts, strict=True))
    return Cost(
        **{
            name: round(sum(getattr(cost, name) * count for cost, count in pairs), 2)
            for name in Cost.model_fields
        }
    )


def _saving(plan: PeriodTotals, current: PeriodTotals, plans: Sequence[Result]) -> Saving:
    amount = round(current.cost.total - plan.cost.total + plan.cost.crew, 2)
    daily = (each.figures.saving_against_current for each in plans)
    return Saving(
        amount=amount,
        percent=round(100 * amount / current.cost.total, 2) if current.cost.total else 0,
        vehicles=current.vehicle_count - plan.vehicle_count,
        estimate=any(each is None or each.estimate for each in daily),
    )
