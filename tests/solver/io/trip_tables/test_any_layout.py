"""Random timetables in random layouts read back whole, and random cells never crash a reader."""

import random
from contextlib import suppress

import pytest

from solver.errors import InputError
from solver.io.inspect import guess_kind, summarise
from solver.io.source import Source
from tests.input_files import journeys, read

STOPS = (
    "Market",
    "Mill",
    "Harbour",
    "St Ann's",
    "Zoo",
    "Bahnhof Süd",
    "Sun Lane",
    "School",
    "Pier 4",
)
CLOCKS = ("{}:{:02}", "{:02}:{:02}:00", "{}.{:02}", "{}h{:02}", "{:02}{:02}")


def direction(rng, line, stops, clock):
    """Its grid's rows, and its trips. Some trips pass the stops on the way."""
    rows, trips = [[stop] for stop in stops], []
    for start in sorted(rng.sample(range(330, 1320, 5), rng.randint(2, 5))):
        times = [start + 7 * at for at in range(len(stops))]
        for row, time in zip(rows, times, strict=True):
            is_passed = times[0] < time < times[-1] and len(row) > 1 and rng.random() < 0.2
            row.append(rng.choice(("", "|", "-")) if is_passed else clock.format(*divmod(time, 60)))
        first, last = ("{:02}:{:02}".format(*divmod(times[at], 60)) for at in (0, -1))
        trips.append(f"{line} {stops[0]} {first} {stops[-1]} {last}")
    numbers = [rng.choice(("Stop", "Trip")), *map(str, range(1, len(rows[0])))]
    return [numbers, *rows] if rng.random() < 0.5 else rows, trips


@pytest.mark.parametrize("seed", range(40))
def test_printed_timetables_read_back(seed):
    rng = random.Random(seed)
    clock, is_turned, text, expected = rng.choice(CLOCKS), rng.random() < 0.5, "", []
    for line in rng.sample(("1", "12", "N4", "7A"), rng.randint(1, 3)):
        stops = rng.sample(STOPS, rng.randint(2, 5))
        text += f"{rng.choice(('Line', 'Route', 'Linie', 'Ligne'))} {line}\n"
        for way in (stops, stops[::-1]):
            rows, trips = direction(rng, line, way, clock)
            rows = zip(*rows, strict=True) if is_turned else rows
            text += "".join(";".join(row) + "\n" for row in rows) + "\n"
            expected += trips
    assert sorted(journeys(read(text))) == sorted(expected)


CELLS = (
    *("", "", "", "7:15", "7:45", "23:50", "0:10", "8.05", "715", "15", "1", "7:20 F", "12:05 pm"),
    *("Line", "Line 1", "Trip", "Stop", "From", "To", "Dep", "Arr", "Days", "Mon", "Sat", "Load"),
    *("A", "Market", "Mill", "PM", "every 10 min", "until", "〃", "|", "2026-03-02", "ons", "offs"),
)


@pytest.mark.parametrize("seed", range(40))
def test_any_cells_are_read_or_refused(seed):
    rng = random.Random(seed)
    cells = rng.sample(CELLS, rng.randint(4, len(CELLS)))
    width = rng.randint(2, 6)
    heads = (
        "",
        "Line,From,To,Dep,Arr,Days\n",
        "Trip,Stop,Time,Line,Mon,Sat\n",
        "Stop,1,2\nA,7:00,8:00\n",
    )
    rows = (",".join(rng.choices(cells, k=width)) + "\n" for _ in range(rng.randint(1, 7)))
    source = Source("t.csv", (rng.choice(heads) + "".join(rows)).encode())
    for kind in ("timetable", "passenger_counts"):
        with suppress(InputError):
            assert guess_kind(source)
            assert summarise(kind, source).trip_count > 0
