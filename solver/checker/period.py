"""Checks what joins a period's day types. Each one's plan has passed `check_result` by itself."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from zoneinfo import ZoneInfo

from solver.problem.fields import Notice
from solver.problem.notices import counted
from solver.problem.period import Period
from solver.schedule.period import PeriodPlan


def check_period(period: Period, plan: PeriodPlan) -> list[Notice]:
    """A notice per broken rule; empty when the plan is sound."""
    asked = {(day.dates, day.problem.date) for day in period.day_types}
    planned = {(each.dates, each.plan.date) for each in plan.day_types}
    dates = sorted(str(own[0]) for own, _ in asked ^ planned)
    total = sum(each.plan.cost.total * len(each.dates) for each in plan.day_types)
    wrong_total = [f"{total:.2f}"] if abs(total - plan.cost.total) > 0.011 + 1e-12 * total else []
    return counted("day_types", "These day types and their plans do not match", dates) or [
        *counted("period_shift", "A line's shift differs by date", _shifts(period, plan)),
        *counted("period_fleet", "A pull-out finds no bus", _shortages(period, plan)),
        *counted("period_cost", "The period's cost is not the sum of its dates'", wrong_total),
    ]


def _shifts(period: Period, plan: PeriodPlan) -> Iterator[str]:
    stated = {shift.line: shift.minutes for shift in plan.shifts}
    running = set()
    for each in plan.day_types:
        own = {shift.line: shift.minutes for shift in each.plan.shifts}
        lines = {trip.line for trip in each.plan.trips}
        yield from (line for line in sorted(lines) if own.get(line, 0) != stated.get(line, 0))
        running |= lines
    for tied in period.tied_lines:
        if len({stated.get(line, 0) for line in tied if line in running}) > 1:
            yield " and ".join(tied)


def _shortages(period: Period, plan: PeriodPlan) -> Iterator[str]:
    """Follows each depot's stock of each type through all dates, from the stated fleet."""
    zone = ZoneInfo(period.time_zone) if period.time_zone else datetime.UTC
    stock = defaultdict(int, {(each.type, each.depot): each.vehicles for each in plan.fleet})
    stay = period.day_types[0].problem.depot_stay_seconds
    days = {date: each.plan for each in plan.day_types for date in each.dates}
    if period.eve is not None and plan.first > datetime.date.min:
        like = period.day_types[period.eve].dates[0]
        days[plan.first - datetime.timedelta(1)] = days[like]
    events = []
    for date, day in days.items():
        noon = datetime.datetime(date.year, date.month, date.day, 12, tzinfo=zone).timestamp()
        for vehicle in day.vehicles:
            out, back = vehicle.activities[0], vehicle.activities[-1]
            events.append((noon + out.start, True, (vehicle.type, out.origin), date))
            events.append((noon + back.end + stay, False, (vehicle.type, back.destination), date))
    for _, leaves, (kind, depot), date in sorted(events):
        stock[kind, depot] += -1 if leaves else 1
        if stock[kind, depot] < 0:
            yield f"{kind} at {depot} on {date}"
