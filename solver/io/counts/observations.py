"""What a count file says, before it meets a timetable."""

import datetime
from dataclasses import dataclass
from typing import NamedTuple

from solver.errors import Fault
from solver.io.gtfs.calendar import Calendar, Period
from solver.io.tables.days import Days


class TripKey(NamedTuple):
    """All that a count says about which trip it is for."""

    trip: str | None
    line: str | None
    direction: str | None
    departure: int | None


class Bus(NamedTuple):
    """A performed trip of TIDES. `is_extra` if it ran in addition to the scheduled one."""

    id: str
    is_extra: bool = False


class Occasion(NamedTuple):
    """When a run was counted: on a date, on some days of the week, or over a period.

    A total over a `period` covers only its `days` and the dates of its `service`, if it has them.
    """

    date: datetime.date | None = None
    days: Days | None = None
    period: Period | None = None
    service: str | None = None


class Balance(NamedTuple):
    """A run's boardings less its alightings so far: at their lowest, their highest and the end."""

    lowest: float
    highest: float
    final: float


class Observation(NamedTuple):
    """One run's highest load, which `row` of `file` gives. Over a period, it is still a total."""

    key: TripKey
    when: Occasion
    load: float
    file: str
    row: int
    balance: Balance | None = None
    bus: Bus | None = None

    def per_day(self, days: float) -> "Observation":
        if days == 1:
            return self
        balance = self.balance and Balance(*(each / days for each in self.balance))
        return self._replace(load=self.load / days, balance=balance)


@dataclass(frozen=True)
class Counts:
    """`open_total` says that the loads are totals over an unknown number of days.

    `calendar` is a GTFS-ride data set's own.
    """

    file: str
    format: str
    row_count: int
    observations: list[Observation]
    open_total: Fault | None = None
    calendar: Calendar | None = None
