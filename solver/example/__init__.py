"""An invented network of the size and shape of the paper's, generated from a seed."""

import json
from random import Random

from solver.example import documents
from solver.example.feed import FIRST_DATES, gtfs_feed
from solver.example.lines import lay_lines
from solver.example.region import draw_towns
from solver.example.trips import draw_trips
from solver.io.exports.archive import table_bytes

_ABOUT = f"""\
Doggerland Buses is invented: its places, trips, passengers, costs and blocks are generated.

job.json        The weekday's job, which names the next four files
timetable.zip   The week as GTFS, with today's blocks
counts.csv      Each trip's highest load
fleet.json      Five vehicle types, three depots and each line's current type
deadheads.json  The empty runs between all stations and depots
timetable.json  The weekday as JSON, with its loads, types and blocks
types.json      The vehicle types alone: a fleet to try on a feed of your own

electric-job.json    The Sunday with battery buses and drivers' duties
electric-fleet.json  Its fleet: batteries, chargers, energy prices, and costs without the wage

omloop plan job.json --out plan
omloop plan job.json --model mv-st --retime --seconds 60
omloop plan job.json --date {FIRST_DATES["saturday"]}
omloop compare job.json --seconds 30
omloop plan electric-job.json --out electric-plan
"""


def example_files(seed: int = 0) -> dict[str, bytes]:
    """The example's input files by name. One seed always gives the same files."""
    random = Random(seed)
    towns = draw_towns(random)
    stations = [station for town in towns for station in town.stations]
    depots = [town.depot for town in towns]
    lines = lay_lines(towns)
    trips = draw_trips(random, lines, documents.CAPACITIES)
    weekday = [trip for trip in trips if trip.day == "weekday"]
    fleet = documents.fleet_document(depots, lines)
    return {
        "job.json": _json_bytes(documents.JOB),
        "timetable.zip": gtfs_feed(stations, lines, trips),
        "timetable.json": _json_bytes(documents.timetable_document(stations, lines, weekday)),
        "counts.csv": table_bytes(documents.count_rows(trips)),
        "fleet.json": _json_bytes(fleet),
        "types.json": _json_bytes({"vehicle_types": fleet["vehicle_types"]}),
        "deadheads.json": _json_bytes(documents.deadhead_rows([*depots, *stations])),
        "electric-job.json": _json_bytes(documents.ELECTRIC_JOB),
        "electric-fleet.json": _json_bytes(documents.electric_fleet_document(towns, lines)),
        "README.txt": _ABOUT.encode(),
    }


def _json_bytes(document: object) -> bytes:
    return (json.dumps(document, indent=1) + "\n").encode()
