"""Writes a result's day types into one feed, each into what the one before has left."""

import datetime
from collections.abc import Iterator, Sequence

from solver.io.archive import Archive
from solver.io.exports.gtfs.made import make_feed
from solver.io.exports.gtfs.planned import PlannedFeed, plan_in_feed
from solver.io.exports.gtfs.rewrite import write_gtfs
from solver.io.findings import Notices, listed, quoted
from solver.io.formats import feed_in
from solver.io.gtfs.feed import Feed
from solver.io.gtfs.stops import read_stops
from solver.io.source import Source
from solver.io.translation.builder import TranslatedFeed
from solver.problem.reading import Reading
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result


def plan_days(
    result: Result, all_dates: bool
) -> list[tuple[Result, Sequence[datetime.date] | None]]:
    """Each plan with its dates, or with None for all that have the same trips.

    The day type with the most dates is last, as that one can keep the ids of shared trips.
    """
    if isinstance(result, PeriodResult):
        day_types = sorted(result.period.day_types, key=lambda each: len(each.dates))
        return [(each.plan, each.dates) for each in day_types]
    return [(result, None if all_dates else [result.date or datetime.date.today()])]


def planned_feeds(
    result: Result, timetable: Source | None, reading: Reading, all_dates: bool
) -> Iterator[PlannedFeed]:
    """The last one is the whole plan, once it is written. All share one list of notes."""
    days = plan_days(result, all_dates)
    feed = feed_in(timetable, reading, Notices()) if timetable else None
    if feed is None:
        feed, notes = make_feed(days, timetable, reading)
        reading = Reading()
    else:
        notes = list(_source_notes(feed))
    plan = None
    for day, dates in days:
        if plan:
            written = Source(feed.archive.name, write_gtfs(plan))
            feed = Feed(Archive(written), "", "", reading.encoding, Notices())
        plan = plan_in_feed(feed, day, reading, dates, notes)
        yield plan


def _source_notes(feed: Feed) -> Iterator[str]:
    if feed.name:
        yield f"It holds the feed in {quoted(feed.name)} alone, at the top of the zip."
    if isinstance(feed, TranslatedFeed):
        yield (
            "The timetable was not GTFS, so the feed is made from all its trips and dates. "
            "Check the address and time zone in agency.txt."
        )
        if unplaced := [name for name, stop in read_stops(feed).items() if stop.point is None]:
            yield f"GTFS needs coordinates, which these stops lack: {listed(unplaced, 3)}."
