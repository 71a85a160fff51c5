"""Edits to a job's plan, whether that is of one day or of a period."""

import datetime

from solver.editing.editor import Editor
from solver.errors import Fault, InputError
from solver.period.assemble import PeriodAssembler
from solver.problem.period import Period
from solver.problem.problem import Problem
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result


class Editors:
    """An editor for each day type of the `result`, made when it is first needed."""

    def __init__(self, planned: Problem | Period, result: Result) -> None:
        self._planned = planned
        self._editors: dict[int, Editor] = {}
        if isinstance(planned, Period):
            assert isinstance(result, PeriodResult), "a period's result has its day types"
            plans = {each.dates: each.plan for each in result.period.day_types}
            self._days = [(day.dates, day.problem, plans[day.dates]) for day in planned.day_types]
        else:
            self._days = [((result.date,) if result.date else (), planned, result)]

    def editor_on(self, date: datetime.date | None) -> Editor:
        """With no date, that of the busiest day type."""
        if (at := self._position(date)) not in self._editors:
            self._editors[at] = Editor(*self._days[at][1:])
        return self._editors[at]

    def with_day(self, date: datetime.date | None, edited: Result) -> Result:
        """The job's result with this plan on the date's day type. A period's fleet and cost are
        worked out and checked again, and each day type's broken rules head its warnings."""
        if not isinstance(self._planned, Period):
            return edited
        plans = [plan for _, _, plan in self._days]
        plans[self._position(date)] = edited
        whole = PeriodAssembler(self._planned).result(plans, "edited", 0)
        told = tuple(
            notice.model_copy(
                update={"message": f"On {plan.date:%A} {plan.date}: {notice.message}"}
            )
            for plan in plans[1:]
            for notice in plan.warnings
            if notice.code == "broken_rules"
        )
        period = whole.period.model_copy(update={"warnings": (*told, *whole.period.warnings)})
        return whole.model_copy(update={"period": period, "warnings": (*told, *whole.warnings)})

    def _position(self, date: datetime.date | None) -> int:
        for position, (dates, _, _) in enumerate(self._days):
            if date is None or date in dates:
                return position
        raise InputError([Fault(code="no_service", message=f"The job has no plan for {date}.")])
