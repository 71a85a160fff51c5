"""Turns frequencies.txt into the departures of each trip."""

from bisect import bisect_left
from collections.abc import Container

from solver.io import limits
from solver.io.findings import Notices
from solver.io.gtfs.feed import Feed, cell_name
from solver.io.gtfs.values import parse_rounded_time, parse_whole
from solver.problem.fields import Clock, clock_text

MIN_HEADWAY_SECONDS = 60
"""A shorter headway is nearly always one in minutes, written in the column for seconds."""
MAX_PERIOD_SECONDS = 48 * 3600

_FILE = "frequencies.txt"
_COLUMNS = ("trip_id", "start_time", "end_time", "headway_secs")


def frequency_trip_id(trip_id: str, departure: int) -> str:
    return f"{trip_id}@{clock_text(departure)}"


def read_frequencies(
    feed: Feed, skip: Container[str] = ()
) -> tuple[dict[str, list[int]], set[str]]:
    """Each frequency-based trip's departures from its first stop, in seconds and in order.

    A period ends before its `end_time`. A trip with no usable period has an empty list.
    Also gives the trips that lack departures because a row cannot be used.
    """
    periods: dict[str, list[range]] = {}
    total, incomplete = 0, set()
    for row, (trip, *cells) in feed.rows(_FILE, _COLUMNS, skip=skip):
        period = _period(feed, row, trip, *cells)
        periods.setdefault(trip, []).extend([period] if period else [])
        total += len(period or ())
        if period is None:
            incomplete.add(trip)
        if total > limits.MAX_FEED_TRIPS:
            raise limits.over_limit(_FILE, "trips", limits.MAX_FEED_TRIPS)
    return {trip: _departures(feed, trip, found) for trip, found in periods.items()}, incomplete


def note_inexact_times(feed: Feed, planned: Container[str], assumptions: Notices) -> None:
    rows = feed.quietly().rows(_FILE, ("trip_id",), ("exact_times",))
    trips = (trip for _, (trip, exact) in rows if trip in planned and parse_whole(exact) != 1)
    message = (
        "These trips publish a headway but no exact times. They are planned to leave at "
        "start_time and after each headway"
    )
    assumptions.add_any("headway_departures", message, dict.fromkeys(trips))


def _period(feed: Feed, row: int, trip: str, *cells: str) -> range | None:
    start, end = map(parse_rounded_time, cells[:2])
    headway = parse_whole(cells[2])
    if start is None or end is None:
        column, text = ("start_time", cells[0]) if start is None else ("end_time", cells[1])
        effect = "are no times as HH:MM:SS, so their rows are left out"
        feed.warn_unreadable(effect, cell_name(_FILE, row, column, text))
        return None
    if headway is None or headway < MIN_HEADWAY_SECONDS:
        message = f"Frequency rows with no headway of {MIN_HEADWAY_SECONDS} s or more are left out"
        feed.warnings.add("implausible_headway", message, f"{trip} (row {row}): {cells[2]} s")
        return None
    if not 0 < end - start <= MAX_PERIOD_SECONDS:
        message = "Frequency rows that do not end within 48 hours after they start are left out"
        feed.warnings.add("implausible_period", message, f"{trip} (row {row})")
        return range(0) if start == end else None
    return range(start, end, headway)


def _departures(feed: Feed, trip: str, periods: list[range]) -> list[int]:
    """Where periods overlap, the one that starts later holds for as long as it lasts."""
    departures: list[int] = []
    covered_until, previous = 0, None
    for period in sorted(periods, key=lambda period: (period.start, -period.stop)):
        if period.start < covered_until:
            message = "Frequency rows overlap. The row that starts later holds while it lasts"
            feed.warnings.add(
                "overlapping_frequencies", message, f"{trip} at {Clock(period.start)}"
            )
        if (period.start, period.stop) != previous:
            span = slice(
                bisect_left(departures, period.start), bisect_left(departures, period.stop)
            )
            departures[span] = period
        covered_until, previous = max(covered_until, period.stop), (period.start, period.stop)
    return departures
