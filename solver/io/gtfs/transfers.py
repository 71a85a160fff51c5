"""Timed transfers and linked trips from transfers.txt."""

from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

from solver.io.gtfs.feed import Feed, cell_name
from solver.io.gtfs.stop_times import Run
from solver.io.gtfs.timed import End, Platforms, Rule, specificity
from solver.io.gtfs.trips import Services
from solver.io.gtfs.values import parse_whole, plain_code
from solver.problem.timetable import TimedTransfer

_FILE = "transfers.txt"
_COLUMNS = (
    *("transfer_type", "min_transfer_time"),
    *("from_stop_id", "from_route_id", "from_trip_id"),
    *("to_stop_id", "to_route_id", "to_trip_id"),
)
_TIMED = "1"
_SAME_BUS = ("4", "5")
"""Both link two trips of one vehicle. They differ in whether passengers may stay seated."""
_UNTIMED = ("", "0", "2", "3")
_DAY_SECONDS = 24 * 3600


@dataclass(frozen=True)
class Transfers:
    """`lines_meeting_others` have a timed transfer with something that is not planned."""

    timed: tuple[TimedTransfer, ...]
    in_seat: tuple[tuple[str, str], ...]
    lines_meeting_others: frozenset[str]

    @property
    def stations(self) -> set[str]:
        return {name for each in self.timed for name in (each.from_station, each.to_station)}


def read_transfers(
    feed: Feed,
    services: Services,
    runs: Mapping[str, Run],
    stops: Container[str],
    platforms: Platforms,
) -> Transfers:
    """The transfers between the day's trips. Those of other days or lines do not apply."""
    timed: dict[Rule, int] = {}
    untimed: set[Rule] = set()
    in_seat = []
    for row, (code, least, *cells) in feed.optional_rows(_FILE, _COLUMNS):
        if (kind := plain_code(code)) not in (_TIMED, *_SAME_BUS, *_UNTIMED):
            effect = "are not 0 to 5, so their rows are left out"
            feed.warn_unreadable(effect, cell_name(_FILE, row, "transfer_type", code))
        rule = _end(services, cells[:3]), _end(services, cells[3:])
        trips = [end.trip for end in rule if end.trip]
        if kind in _UNTIMED and specificity(rule) and all(trip in runs for trip in trips):
            untimed.add(rule)
        if kind not in (_TIMED, *_SAME_BUS):
            continue
        if unknown := [trip for trip in trips if trip not in services.all_ids]:
            feed.warn_orphan(_FILE, row, "trip_id", unknown[0])
        elif kind in _SAME_BUS:
            if all(trip in runs for trip in trips) and _is_usable_link(feed, services, rule, row):
                in_seat.append((trips[0], trips[1]))
        elif len(trips) == 2 and not any(trip in runs for trip in trips):
            continue
        elif unknown := [end.stop for end in rule if end.stop not in stops]:
            feed.warn_orphan(_FILE, row, "stop_id", unknown[0])
        else:
            timed[rule] = _min_seconds(feed, least, row)
    held = (
        each for rule in timed for each in platforms.timed_transfers(rule, timed[rule], untimed)
    )
    return Transfers(
        tuple(dict.fromkeys(held)),
        tuple(dict.fromkeys(in_seat)),
        frozenset(line for rule in timed for line in platforms.lines_meeting_others(rule)),
    )


def _end(services: Services, cells: Sequence[str]) -> End:
    stop, line, trip = cells
    return End(stop, services.trips[trip].line if trip in services.trips else line, trip)


def _min_seconds(feed: Feed, text: str, row: int) -> int:
    seconds = parse_whole(text or "0")
    if seconds is not None and seconds <= _DAY_SECONDS:
        return seconds
    message = "A min_transfer_time that is not 0 to 86400 whole seconds is taken as 0"
    feed.warnings.add("unreadable_transfer_time", message, f"{_FILE} row {row}")
    return 0


def _is_usable_link(feed: Feed, services: Services, rule: Rule, row: int) -> bool:
    if all(end.trip and end.trip not in services.frequencies for end in rule):
        return True
    message = "In-seat transfers that do not name two trips with fixed times are left out"
    feed.warnings.add("unusable_in_seat_transfer", message, f"{_FILE} row {row}")
    return False
