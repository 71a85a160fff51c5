"""Tells a total over many days from one day's count."""

from dataclasses import dataclass

from solver.errors import Fault
from solver.io.gtfs.calendar import Period
from solver.io.tables.cells import key
from solver.io.tables.table import Table

_TOTAL_WORDS = ("total", "sum")
_DAILY_WORDS = ("avg", "average", "mean", "max", "peak", "highest")


@dataclass(frozen=True)
class Spans:
    """Per row, the days that its count is a total of: their number, or else their period."""

    days: list[float | None]
    periods: list[Period | None]
    open_total: Fault | None = None


def read_spans(table: Table, column: str, feed_period: Period | None) -> Spans:
    """`feed_period` is that of GTFS-ride counts, which are totals unless they are dated."""
    blank: list[None] = [None] * len(table)
    as_given = Spans([*blank], [*blank])
    if table.reading.count_days:
        return Spans([table.reading.count_days] * len(table), [*blank])
    start = "ridership_start_date" if "ridership_start_date" in table else "start_date"
    header = table.cells[column].header
    called_total = any(word in key(header) for word in _TOTAL_WORDS)
    called_daily = column == "load" or any(word in key(header) for word in _DAILY_WORDS)
    if called_daily and not called_total:
        return as_given
    # A number of samples usually stands beside an average, a number of days beside a total.
    if table.has_values("days") and (called_total or "day" in key(table.cells["days"].header)):
        days = table.numbers("days")
        message = "give the number of days that the count covers"
        table.refuse("days", ((at, message) for at, n in enumerate(days) if n is None or n < 1))
        spans = Spans(days, [*blank])
    elif table.has_values(start) and table.has_values("end_date"):
        spans = Spans([*blank], _periods(table, start))
    elif table.has_values("date"):
        return as_given
    elif feed_period:
        return Spans([*blank], [feed_period] * len(table))
    else:
        return Spans([*blank], [*blank], _open_total(table, header) if called_total else None)
    if not called_total:
        message = (
            f"{header} is given with a number of days or a period, and is read as the total over "
            "those days. If it is one day's count, set reading.count_days to 1"
        )
        table.warnings.add("counts_read_as_totals", message)
    return spans


def _periods(table: Table, start: str) -> list[Period | None]:
    pairs = zip(table.dates(start), table.dates("end_date"), strict=True)
    periods = [
        Period(first, last) if first and last and first <= last else None for first, last in pairs
    ]
    message = "give the period's first and last date, in that order"
    table.refuse("end_date", ((at, message) for at, period in enumerate(periods) if not period))
    return periods


def _open_total(table: Table, header: str) -> Fault:
    message = (
        f"{header} may be a total over many days, and the file does not say how many. Add a column "
        "days or date, or set reading.count_days (1 for a single day)"
    )
    return Fault(code="total_without_days", message=message, file=table.file, column=header)
