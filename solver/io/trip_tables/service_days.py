"""Keeps the trips of one day, of tables that have several dates or kinds of day."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence, Set
from itertools import permutations
from typing import NamedTuple

from solver.errors import InputError
from solver.io.day import TripCounts, busiest_date, check_named, no_service
from solver.io.findings import Notices, listed, quoted, setting_fault
from solver.io.tables.day_names import EVERY_DAY
from solver.io.tables.days import Days, read_days
from solver.io.tables.sections import CAPTION_DAYS
from solver.io.tables.times import service_dates
from solver.io.trip_tables.columns import TripTable
from solver.problem.reading import Reading


class Label(NamedTuple):
    """A trip's days as its table's title gives them, and as its own cell does."""

    caption: str
    own: str

    def __str__(self) -> str:
        return " / ".join(filter(None, self))


def of_one_date(
    tables: list[TripTable], date: datetime.date | None
) -> tuple[list[TripTable], datetime.date | None, TripCounts]:
    """The rows of `date` or of the busiest date. Tables without dates hold for any."""
    dates = [_dates(each) for each in tables]
    trip_counts = Counter(each for own in dates for each in own if each)
    if not trip_counts:
        return tables, date, {}
    date = date or busiest_date(trip_counts)
    if date not in trip_counts:
        raise no_service(date, trip_counts)
    return (
        _kept(tables, ([each in (date, None) for each in own] for own in dates)),
        date,
        trip_counts,
    )


def of_one_kind_of_day(
    tables: list[TripTable], date: datetime.date | None, reading: Reading, warnings: Notices
) -> list[TripTable]:
    """The rows for the date's weekday, or else for the busiest, and those that name no days."""
    labels = [_labels(each) for each in tables]
    counts = Counter(label for own in labels for label in own if any(label))
    taken: Set[Label]
    if reading.days is not None:
        check_named(
            reading.days, {*map(str, counts), *(t for each in counts for t in each if t)}, "days"
        )
        taken = {each for each in counts if not {str(each), *each}.isdisjoint(reading.days)}
    else:
        taken = _fitting(counts, tables, labels, date, warnings)
    warnings.add_any(
        "other_days",
        f"The trips of {listed(dict.fromkeys(str(each) for each in counts if each in taken))} are "
        "planned. For the table's other days, give another date or set reading.days",
        (str(each) for each in counts if each not in taken),
    )
    kept = _kept(tables, ([each in taken or not any(each) for each in own] for own in labels))
    return _without_replaced(kept, warnings) if len(taken) > 1 else kept


def _dates(found: TripTable) -> list[datetime.date | None]:
    table = found.table
    dated = table.has_values("date")
    dates = table.dates("date") if dated else service_dates(table.moments("departure", "arrival"))
    if any(dates):
        message = "other rows have a date, so give one here"
        undated = ((at, message) for at, each in enumerate(dates) if not each)
        table.refuse("date" if dated else "departure", undated)
    return dates


def _labels(found: TripTable) -> list[Label]:
    """A dated row needs no other day."""
    table = found.table
    if table.has_values("date"):
        return [Label("", "")] * len(table)
    return list(map(Label, table.raw(CAPTION_DAYS.name), map(str, table.raw("day_type"))))


def _meanings(labels: Iterable[Label]) -> dict[Label, Days]:
    """A trip's own days narrow those of its title, unless they contradict them."""
    labels = list(labels)
    known = read_days(text for label in labels for text in label) | {"": Days(EVERY_DAY)}
    return {
        label: Days(title.week & own.week or own.week, title.in_vacation or own.in_vacation)
        for label in labels
        if (own := known.get(label.own)) and (title := known.get(label.caption, known[""]))
    }


def _fitting(
    counts: Counter[Label],
    tables: Sequence[TripTable],
    labels: Sequence[list[Label]],
    date: datetime.date | None,
    warnings: Notices,
) -> Set[Label]:
    meanings = _meanings(counts)
    if len(counts) < 2:
        if date and any(date.weekday() not in each.week for each in meanings.values()):
            if not all(any(label) for own in labels for label in own):
                return set()
            message = (
                f"The timetable is for {next(iter(counts))}, but is planned for {date:%A} {date}"
            )
            warnings.add("other_days", message, headline=True)
        return counts.keys()
    unknown = [each for each in counts if each not in meanings]
    if unknown and not (date or meanings):
        return {counts.most_common(1)[0][0]}
    for found, own in zip(tables, labels, strict=True):
        message = (
            "{} does not say which days; write them as Mon-Fri, Sat or 1111100, or list the "
            "labels to plan in reading.days"
        )
        faults = ((at, message.format(quoted(e.own))) for at, e in enumerate(own) if e in unknown)
        found.table.refuse("day_type", faults)
    weekdays = [date.weekday()] if date else range(7)
    choices = (_running_on(weekday, meanings) for weekday in weekdays)
    taken = max(choices, key=lambda each: sum(counts[label] for label in each))
    if not taken and all(any(label) for own in labels for label in own):
        message = f"none of the table's days is a {date:%A}: {listed(map(str, counts))}"
        raise InputError([setting_fault("no_service", message, "/date")])
    return taken


def _running_on(weekday: int, meanings: Mapping[Label, Days]) -> set[Label]:
    """Schools are taken to be open, as that is the day that needs the most buses."""
    running = {label for label, days in meanings.items() if weekday in days.week}
    return {label for label in running if not meanings[label].in_vacation} or running


def _without_replaced(tables: list[TripTable], warnings: Notices) -> list[TripTable]:
    """Friday's trips add to those of Monday to Friday, unless they mostly repeat a line's."""
    labels = [_labels(each) for each in tables]
    starts: defaultdict[str, defaultdict[Label, set[tuple[str, str]]]] = defaultdict(
        lambda: defaultdict(set)
    )
    for found, own in zip(tables, labels, strict=True):
        for label, line, *start in zip(
            own, *map(found.table.raw, ("line", "from", "departure")), strict=True
        ):
            starts[line][label].add((start[0], start[1]))
    meanings = _meanings({label for own in labels for label in own if any(label)})
    replaced = {
        (line, wide): narrow
        for line, of_line in starts.items()
        for narrow, wide in permutations([each for each in of_line if each in meanings], 2)
        if meanings[narrow].week < meanings[wide].week
        and 2 * len(of_line[narrow] & of_line[wide]) > len(of_line[wide])
    }
    warnings.add_any(
        "days_replaced",
        "A line's trips for fewer days repeat most of those for more, and are planned instead",
        (f"line {line}: {narrow} for {wide}" for (line, wide), narrow in replaced.items()),
    )
    keeps = (
        [pair not in replaced for pair in zip(found.table.raw("line"), own, strict=True)]
        for found, own in zip(tables, labels, strict=True)
    )
    return _kept(tables, keeps)


def _kept(tables: Sequence[TripTable], keeps: Iterable[list[bool]]) -> list[TripTable]:
    return [
        found if all(keep) else found.select([at for at, each in enumerate(keep) if each])
        for found, keep in zip(tables, keeps, strict=True)
        if any(keep)
    ]
