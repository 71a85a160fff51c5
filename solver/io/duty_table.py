"""Today's duties: from a table, from TODS `run_events.txt`, or from a column of a feed's trips."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress

from pydantic import ValidationError

from solver.errors import InputError
from solver.io import limits
from solver.io.day import Day
from solver.io.findings import Findings, refusal
from solver.io.formulas import unguarded
from solver.io.gtfs.feed import Feed
from solver.io.source import Source
from solver.io.tables import layout
from solver.io.tables.finder import Finder
from solver.io.tables.layout import Column, Layout
from solver.io.tables.table import Table, Values
from solver.problem.crew import DutyTrip
from solver.problem.fields import Clock
from solver.problem.reading import Reading

_RUN_EVENTS = "run_events.txt"
_FEED_COLUMNS = ("duty_id", "duty", "run_id", "run_number", "run")

DUTIES = Layout(
    "duties",
    (
        Column(
            "duty",
            "duty id, duty number, duty no, dienst, dienstnummer, dienst nr; "
            "run id, run number, run no, shift, driver run; run",
        ),
        Column("trip", layout.TRIP_SYNONYMS),
        Column("block", "block id; block number, block no, umlauf, omloop; vehicle"),
        Column("from", "start location, from id, from station, from stop"),
        Column("start", "start time"),
        Column("service", "service id"),
        Column("next_duty", "relieved by, next run, relief duty"),
        Column("relief_at", "relief point, relief station"),
        Column("relief_time"),
    ),
    (("duty",), ("trip",)),
)


def read_duty_table(source: Source, reading: Reading, findings: Findings) -> tuple[DutyTrip, ...]:
    """Rows without a trip, such as breaks and empty runs, are passed over."""
    finder = Finder(source, "duties", reading, findings.warnings)
    table = finder.read(finder.only(DUTIES), note_others=False)
    finder.finish((DUTIES,), note_others=False)
    table = table.filled_down("duty")
    table = table.select([at for at, trip in enumerate(table.texts("trip")) if trip])
    relieved = table.select([at for at, duty in enumerate(table.texts("next_duty")) if duty])
    return (
        *_rows(table, "duty", "from", "start"),
        *_rows(relieved, "next_duty", "relief_at", "relief_time"),
    )


def _rows(table: Table, duty: str, place: str, time: str) -> list[DutyTrip]:
    columns = {"duty": duty, "trip": "trip", "block": "block", "service": "service", "from": place}
    values: Values = {
        **{
            name: [text and unguarded(text) for text in table.texts(column)]
            for name, column in columns.items()
        },
        "start": [each and Clock(each.seconds) for each in table.moments(time)],
    }
    return table.documents(DutyTrip, values)


def duties_in_table(source: Source, reading: Reading) -> tuple[DutyTrip, ...]:
    """Those of a timetable that has a column for them. No fault in it stops a job."""
    with suppress(InputError):
        return read_duty_table(source, reading, Findings())
    return ()


def duties_in_feed(feed: Feed) -> tuple[DutyTrip, ...]:
    """From `run_events.txt`, or else from the first filled duty or run column of `trips.txt`."""
    columns = "trip_id", "run_id", "service_id", "start_mid_trip", "start_location", "start_time"
    duties = []
    for row, (trip, run, service, on_the_way, *start) in feed.optional_rows(_RUN_EVENTS, columns):
        if trip and run:
            relief = dict(zip(("from", "start"), start, strict=True)) if on_the_way == "1" else {}
            duties.append(_valid(_RUN_EVENTS, row, duty=run, trip=trip, service=service, **relief))
        if len(duties) > limits.MAX_FEED_TRIPS:
            raise limits.over_limit(_RUN_EVENTS, "rows", limits.MAX_FEED_TRIPS)
    header = next(feed.table("trips.txt"), (1, []))[1]
    for column in (name for name in _FEED_COLUMNS if name in header):
        rows = () if duties else feed.rows("trips.txt", ("trip_id", column))
        duties += [_valid("trips.txt", n, duty=duty, trip=trip) for n, (trip, duty) in rows if duty]
    return tuple(duties)


def _valid(file: str, row: int, **fields: str) -> DutyTrip:
    try:
        return DutyTrip.model_validate({name: text for name, text in fields.items() if text})
    except ValidationError as error:
        message = f"the duty's {error.errors()[0]['loc'][0]} cannot be read"
        raise refusal("invalid_value", message, file, row) from None


def duties_of_the_day(duties: Sequence[DutyTrip], day: Day) -> tuple[DutyTrip, ...]:
    """Those on the day's trips. Where runs of several services share a trip, one service has it:
    one that the calendar has on the date, or else the one with the most of the day's trips."""
    trips = {trip.id for trip in day.plannable().trips}
    own = [each for each in duties if each.trip in trips] or list(duties)
    running = day.calendar.services_on(day.date) if day.calendar and day.date else ()
    sizes = Counter(each.service for each in own)
    ranked = sorted(own, key=lambda each: (each.service in running, sizes[each.service]))
    service_of = {each.trip: each.service for each in ranked}
    own = [each for each in own if each.service == service_of[each.trip]]
    namesakes = Counter(duty for duty, _ in {(each.duty, each.service) for each in own})
    return tuple(
        each.model_copy(update={"duty": f"{each.duty} ({each.service})"})
        if namesakes[each.duty] > 1
        else each
        for each in own
    )
