"""The columns of trips and of stations, and the one form that every layout is read into."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from solver.io.tables import layout
from solver.io.tables.layout import Column, Layout, combined
from solver.io.tables.sheets import Sheet
from solver.io.tables.table import Table
from solver.problem.timetable import Call


def _end_columns(end: str, words: str) -> tuple[Column, ...]:
    return (
        Column(f"{end}_lat", combined(words, "lat, latitude"), layout.DEGREES),
        Column(f"{end}_lon", combined(words, "lon, lng, longitude"), layout.DEGREES),
    )


ID = Column("id", layout.TRIP_SYNONYMS)
DEPARTURE = Column(
    "departure",
    f"trip start time, scheduled departure, {combined(layout.START_WORDS, layout.TIME_WORDS)}; "
    f"{layout.LEAVING_WORDS}; dep, depart, departs, leave, leaves, ab, abf, first departure; "
    "start, begin, beginn",
)
ARRIVAL = Column(
    "arrival",
    f"trip end time, scheduled arrival, {combined(layout.END_WORDS, layout.TIME_WORDS)}; "
    f"{layout.ARRIVING_WORDS}; arr, arrive, arrives, an, ank; end, finish, ende, eind, einde, fin",
)
PASSENGERS = Column(
    "passengers",
    "max load, peak load; load, occupancy; pax, demand, fahrgäste, reizigers, passagers, pasajeros",
    layout.PEOPLE,
)
VEHICLE_TYPE = Column("vehicle_type", "vehicle type id, bus type, fahrzeugtyp, voertuigtype; type")
BLOCK = Column("block", "block id; block number, block no, umlauf, omloop, vehicle working")
DAYS = replace(
    layout.DAY_TYPE,
    synonyms=f"{layout.DAY_TYPE.synonyms}, days, days of operation, operating days, running days, "
    "days run, service days, days of week, days of the week, runs on, operates, verkehrstage, "
    "tage, rijdagen, dagen, jours, jours de circulation, días, giorni, dni, dagar, dager, dage; "
    "weekdays, runs, calendar",
)
EVERY = Column("every", "headway, interval, repeat every, takt", layout.MINUTES, small=True)
UNTIL = Column("until", "repeat until, last departure")

# Times come before places, so that Start is a place only where a better header gives the time.
TRIPS = Layout(
    "timetable",
    (
        ID,
        replace(layout.LINE, synonyms=f"{layout.LINE.synonyms}; service number, service no"),
        layout.DIRECTION,
        DEPARTURE,
        ARRIVAL,
        layout.ORIGIN,
        layout.DESTINATION,
        layout.DURATION,
        layout.DISTANCE,
        Column("kwh", "energy, energy use, trip energy", layout.KILOWATT_HOURS, small=True),
        PASSENGERS,
        VEHICLE_TYPE,
        BLOCK,
        layout.DATE,
        DAYS,
        EVERY,
        UNTIL,
        *_end_columns("from", "from, origin, start"),
        *_end_columns("to", "to, destination, end"),
    ),
    (("line",), ("from",), ("to",), ("departure",), ("arrival", "minutes")),
    pairs=(
        (Column("time", layout.TIME_WORDS), "departure", "arrival"),
        (Column("place", layout.STOP_WORDS), "from", "to"),
    ),
)
TRIPS_OF_A_LINE = replace(TRIPS, needs=TRIPS.needs[1:])
"""A list whose line a title or its sheet's name may give."""
STATIONS = Layout(
    "stations",
    (
        Column(
            "station",
            f"station id, stop id, id; stop, code, stop code; name, stop name; {layout.STOP_WORDS}",
        ),
        Column("name", "station name, stop name"),
        layout.LATITUDE,
        layout.LONGITUDE,
    ),
    (("station",), ("lat",), ("lon",)),
)

# No header gives these. They hold where each trip stands.
SECTION, PLACE = Column("section"), Column("place")


@dataclass(frozen=True)
class TripTable:
    """A row for each trip, in the order of the sheet. `calls` are by the trips' `PLACE`."""

    sheet: Sheet
    table: Table
    calls: Mapping[str, tuple[Call, ...]] = field(default_factory=dict)
    is_grid: bool = False

    def select(self, positions: Sequence[int]) -> "TripTable":
        return replace(self, table=self.table.select(positions))

    def without_repeats(self) -> "TripTable":
        """A row that repeats another's id and start is left out, with a warning."""
        names = ("id", "line", "from", "departure")
        return (
            replace(self, table=self.table.without_repeats(*names)) if "id" in self.table else self
        )


def with_first_rows_repeated(table: Table) -> Table:
    """Fills the blanks of columns in which a value is written only where it changes.

    A blank line can mean nothing else. A blank day, block or type can, so its column must show it.
    """
    sections = table.raw(SECTION.name)

    def within_section(at: int) -> bool:
        return sections[at] == sections[at - 1]

    lines = table.raw("line")
    for name in ("direction", "day_type", "date", "block", "vehicle_type"):
        texts = table.raw(name)
        if is_written_once(texts, lines, sections) and (name != "vehicle_type" or not all(lines)):
            table = table.filled_down(
                name, lambda at: within_section(at) and (not lines[at] or all(lines))
            )
    origins = table.raw("from")
    table = table.filled_down("to", lambda at: not origins[at])
    filled = table.raw("to")
    table = table.filled_down("from", lambda at: filled[at] == filled[at - 1])
    return table.filled_down("line", within_section)


def is_written_once(texts: list[str], lines: list[str], sections: list[str]) -> bool:
    """Whether there are several values, the first on top, and each once in a line or section."""
    last, line = "", ""
    for at, text in enumerate(texts):
        if lines[at] not in ("", line) or sections[at] != sections[at - 1]:
            last, line = "", lines[at]
        if text and text == last:
            return False
        last = text or last
    return bool(texts[0]) and len(set(texts)) > 2
