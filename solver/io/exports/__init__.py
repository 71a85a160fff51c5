"""A result as files for other systems: GTFS, TODS, VDV 452, NeTEx, CSV and a workbook."""

from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from solver.errors import Fault, InputError
from solver.io.source import Source
from solver.problem.reading import Reading
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result

ExportFormat = Literal["gtfs", "tods", "csv", "xlsx", "vdv452", "netex", "duties", "charges"]

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_DEFAULT_READING = Reading()


@dataclass(frozen=True)
class Export:
    """A file to hand over. `notes` say what in it was filled in, renamed or left out."""

    filename: str
    media_type: str
    data: bytes
    notes: tuple[str, ...] = ()


def export(
    format: ExportFormat,
    result: Result,
    timetable: Source | None,
    reading: Reading = _DEFAULT_READING,
    all_dates: bool = False,
) -> Export:
    """`timetable` is the file that was planned, if any, and `reading` is how it was read.

    With `all_dates`, the zips hold a day's plan on every date with the same trips. A period has
    its own dates. Raises InputError where the input lacks what the format needs.
    """
    one_day: tuple[str, ...] = ()
    if isinstance(result, PeriodResult) and len(result.period.day_types) > 1:
        one_day = (f"It holds the busiest day type, that of {result.date}. Each has its own file.",)
    if format == "csv":
        from solver.io.exports.listings import as_csv, blocks

        return Export("blocks.csv", "text/csv; charset=utf-8", as_csv(blocks(result)), one_day)
    if format == "duties":
        from solver.io.exports.duty_listings import duty_steps
        from solver.io.exports.listings import as_csv

        if not result.duties:
            message = "This plan has no duties. Give the job a crew."
            raise InputError([Fault(code="no_duties", message=message)])
        return Export("duties.csv", "text/csv; charset=utf-8", as_csv(duty_steps(result)), one_day)
    if format == "charges":
        from solver.io.exports.listings import as_csv, charges

        return Export("charges.csv", "text/csv; charset=utf-8", as_csv(charges(result)), one_day)
    if format == "xlsx":
        from solver.io.exports.workbook import write_workbook

        return Export("plan.xlsx", _WORKBOOK, write_workbook(result), one_day)

    if format in ("vdv452", "netex"):
        from solver.io.exports.netex import write_netex
        from solver.io.exports.published import publish
        from solver.io.exports.vdv import write_vdv

        published = publish(result, timetable, reading, all_dates)
        if format == "netex":
            return _zip(format, write_netex(published, timetable), published.notes)
        return _zip(format, write_vdv(published, timetable, reading), published.notes)

    from solver.io.exports.gtfs.days import planned_feeds
    from solver.io.exports.gtfs.rewrite import write_gtfs
    from solver.io.exports.tods import write_tods

    plans = planned_feeds(result, timetable, reading, all_dates)
    if format == "tods":
        return _zip(format, *write_tods(plans, result))
    (last,) = deque(plans, maxlen=1)
    return _zip(format, write_gtfs(last), last.notes)


def _zip(format: ExportFormat, data: bytes, notes: Iterable[str]) -> Export:
    return Export(f"{format}.zip", "application/zip", data, tuple(dict.fromkeys(notes)))
