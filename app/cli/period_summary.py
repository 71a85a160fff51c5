"""A period's result as a scheduler reads it: the whole against today, then its day types."""

import datetime
from collections.abc import Iterator

from app.cli.terminal import Heading, counted, headline_lines, notice_lines, table
from solver.io.exports import overview
from solver.problem.fields import Notice
from solver.schedule.period import DayTypePlan, PeriodPlan, PeriodResult, PeriodTotals


def period_lines(result: PeriodResult) -> Iterator[str]:
    period, plans = result.period, [each.plan for each in result.period.day_types]
    if result.name:
        yield Heading(result.name)
    dates = counted(sum(len(each.dates) for each in period.day_types), "date")
    yield f"{period.first} to {period.last}, {dates} in {counted(len(plans), 'day type')}"
    warnings = (*period.warnings, *_of_days(period, "warnings"))
    yield from (*headline_lines(warnings), "")
    if saving := period.saving_against_current:
        yield from (overview.saving_in_words("today's blocks", saving, "over the period"), "")
    yield from (*table(_total_rows(result)), "", *table(_day_rows(period)), "")
    yield overview.ending(result) + _proof(period)
    if period.shifts:
        names = {line.id: line.name or line.id for plan in plans for line in plan.lines}
        rows = ([names[shift.line], f"{shift.minutes:+}"] for shift in period.shifts)
        yield from ("", *table([["Line moved on all dates", "Minutes"], *rows]))
    yield from notice_lines("Assumptions", _of_days(period, "assumptions"))
    yield from notice_lines("Warnings", warnings)


def _of_days(period: PeriodPlan, field: str) -> list[Notice]:
    """Each kind of notice once, from the busiest day type that has it. The result has them all."""
    notices: dict[str, list[Notice]] = {}
    for at, each in enumerate(period.day_types):
        known = set(notices)
        for notice in getattr(each.plan, field):
            if notice.code not in known:
                message = f"On {each.dates[0]}: " * (at > 0) + notice.message
                notices.setdefault(notice.code, []).append(
                    notice.model_copy(update={"message": message})
                )
    return [notice for own in notices.values() for notice in own]


def _total_rows(result: PeriodResult) -> Iterator[list[str]]:
    period, plans = result.period, [each.plan for each in result.period.day_types]
    columns: list[PeriodTotals] = [period.current, period] if period.current else [period]
    types = {kind.id: kind.name or kind.id for plan in plans for kind in plan.vehicle_types}
    depots = {depot.id: depot.name or depot.id for plan in plans for depot in plan.depots}
    fleets = [{(each.type, each.depot): each.vehicles for each in own.fleet} for own in columns]

    def row(label: str, values: list[float], style: str = ",.0f") -> list[str]:
        difference = values[-1] - values[0]
        change = [format(difference, f"+{style}") if difference else "0"] if period.current else []
        return [label, *(format(value, style) for value in values), *change]

    yield ["", "Today", "Plan", "Plan - today"] if period.current else ["", "Plan"]
    yield row("Buses for the period", [own.vehicle_count for own in columns])
    for kind, depot in sorted({stock for fleet in fleets for stock in fleet}):
        label = f"  {types[kind]} at {depots[depot]}"
        yield row(label, [fleet.get((kind, depot), 0) for fleet in fleets])
    yield row("Cost of the buses' work", [c.cost.total - c.cost.crew for c in columns], ",.2f")
    if period.cost.crew:
        crew = f"{period.cost.crew:,.2f}"
        yield ["Cost of the duties", *(["", crew, ""] if period.current else [crew])]
    yield row("Fixed cost of all buses on all dates", [own.fleet_cost for own in columns], ",.2f")


def _day_rows(period: PeriodPlan) -> Iterator[list[str]]:
    yield ["Day type", "Dates", "Trips", "Buses", "Today", "Bus cost per day", "Today"]
    for each in sorted(period.day_types, key=lambda each: each.dates):
        plan, today = each.plan, each.plan.current
        yield [
            _name(each),
            f"{len(each.dates):,}",
            f"{plan.figures.trip_count:,}",
            f"{plan.vehicle_count:,}",
            f"{today.vehicle_count:,}" if today else "",
            f"{plan.cost.total - plan.cost.crew:,.2f}",
            f"{today.cost.total:,.2f}" if today else "",
        ]


def _name(day_type: DayTypePlan) -> str:
    weekdays = dict.fromkeys(f"{d:%a}" for d in sorted(day_type.dates, key=datetime.date.weekday))
    return f"{day_type.dates[0]} {' '.join(weekdays)}"


def _proof(period: PeriodPlan) -> str:
    if period.bound is None or period.gap is None:
        return ". There is no proven bound on the cost."
    return f". No plan costs less than {period.bound:,.2f}: a gap of {period.gap:.2%}."
