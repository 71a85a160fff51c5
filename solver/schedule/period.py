"""The result of a period: a plan for each day type, their sum, and the fleet that they need."""

import datetime
from collections.abc import Sequence
from typing import NamedTuple

from solver.errors import Fault, InputError
from solver.problem.fields import Notice
from solver.schedule.part import Part
from solver.schedule.result import Cost, Result, Saving, Shift


class DayTypePlan(Part):
    """The dates that have the same trips, and their plan."""

    dates: tuple[datetime.date, ...]
    """The dates, in order."""
    plan: Result
    """The checked schedule of each of them. Its money is per day."""


class DepotFleet(Part):
    """The buses of one type that one depot must have for the whole period."""

    type: str
    """The vehicle type's id."""
    depot: str
    """The depot's id."""
    vehicles: int
    """How many buses it takes for every pull-out to find one."""
    date: datetime.date
    """The first date that needs them all."""
    for_the_night: int
    """How many of them it takes only because buses are still out from the night before."""


class PeriodTotals(Part):
    """What a way to run the whole period takes."""

    cost: Cost
    """The sum over all dates, in money. A bus is paid for on the dates on which it runs."""
    vehicle_count: int
    """How many buses the period needs, if none is moved between depots."""
    vehicle_count_if_moved: int
    """How many it needs if idle buses are taken to the depot that lacks them, at no cost."""
    vehicles_by_type: dict[str, int]
    """`vehicle_count` by vehicle type."""
    vehicles_by_depot: dict[str, int]
    """`vehicle_count` by depot."""
    fleet: tuple[DepotFleet, ...]
    """`vehicle_count` by type and depot."""
    fleet_cost: float
    """The fixed cost of those buses on every date of the period, used or not, in money."""


class PeriodPlan(PeriodTotals):
    """The plan of all dates from `first` to `last`."""

    first: datetime.date
    """The period's first date."""
    last: datetime.date
    """The period's last date."""
    dates_without_service: tuple[datetime.date, ...]
    """The dates on which no selected trip runs."""
    objective: float
    """What the plan minimises, in money: `cost.total` plus the penalties of all dates."""
    bound: float | None
    """No plan of the period has a lower `cost.total` than this money. Null where nothing is
    proven."""
    gap: float | None
    """The share (0 to 1) of `cost.total` that lies above `bound`."""
    shifts: tuple[Shift, ...]
    """The lines that moved. Each moves alike on all dates."""
    current: PeriodTotals | None
    """Today's blocks over the same dates. Null unless every trip of every date has a block."""
    saving_against_current: Saving | None
    """What the plan saves against today's blocks. The amount is money for the whole period, for
    buses alone."""
    day_types: tuple[DayTypePlan, ...]
    """Each day type's plan, the busiest first."""
    warnings: tuple[Notice, ...] = ()
    """What may not be as meant in the period as a whole. Each day type's plan has its own."""


class PeriodResult(Result):
    """The result of a job with `dates`.

    `final`, `stop_reason` and `seconds` speak of the whole period, whose own warnings lead
    `warnings`. The other fields are those of its busiest day type.
    """

    period: PeriodPlan
    """The plan of every date, with its cost and fleet."""


class _AnyResult(Result):
    period: PeriodPlan | None = None


class Standing(NamedTuple):
    """A job's best figures, in money per day or for its whole period."""

    cost: float
    objective: float
    bound: float | None
    gap: float | None


def parse_result(document: bytes | str) -> Result:
    """A stored result, with its period if it has one."""
    parsed = _AnyResult.model_validate_json(document)
    fields = {name: value for name, value in parsed if name != "period" or value}
    return (PeriodResult if parsed.period else Result).model_construct(**fields)


def standing(result: Result) -> Standing:
    if isinstance(result, PeriodResult):
        period = result.period
        return Standing(period.cost.total, period.objective, period.bound, period.gap)
    total = result.cost.total
    return Standing(total, total + sum(result.penalties.values()), result.bound, result.gap)


def total_of(days: Sequence[Standing], date_counts: Sequence[int]) -> Standing:
    pairs = list(zip(days, date_counts, strict=True))
    cost = round(sum(day.cost * count for day, count in pairs), 2)
    objective = round(sum(day.objective * count for day, count in pairs), 2)
    bounds = [day.bound * count for day, count in pairs if day.bound is not None]
    if len(bounds) < len(pairs):
        return Standing(cost, objective, None, None)
    bound = round(sum(bounds), 2)
    return Standing(cost, objective, bound, (cost - bound) / cost if cost else 0)


def plan_on(result: Result, date: datetime.date) -> Result:
    """The plan of one date, as that of a job for that date."""
    if isinstance(result, PeriodResult):
        for each in result.period.day_types:
            if date in each.dates:
                return each.plan.model_copy(update={"date": date})
    elif date == result.date:
        return result
    raise InputError([Fault(code="no_service", message=f"The job has no plan for {date}.")])
