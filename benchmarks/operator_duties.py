"""Our duties beside two operators' own. Their agreements are unknown, so the rules are assumed.

Run as `python -m benchmarks operator_duties[:OPERATOR[=SECONDS],...]`.
"""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

from benchmarks.cases import Row, in_fresh_process
from benchmarks.duties import planned
from solver.problem.fields import Clock
from tests.shared import SHARED

SECONDS = 600
_DUTY = {
    "id": "any",
    "fixed_cost": 100,
    "cost_per_hour": 30,
    "guaranteed_minutes": 480,
    "paid_break_minutes": 30,
    "overtime_after_minutes": 480,
    "overtime_cost_per_hour": 15,
    "long_spread_after_minutes": 630,
    "long_spread_cost_per_hour": 15,
    "breaks": [[30]],
    "max_pieces": 5,
    "max_spread_minutes": 930,
    "max_work_minutes": 690,
}
_BUS = {"id": "bus", "capacity": 70, "fixed_cost": 200, "cost_per_hour": 25}


def _rows(name: str) -> list[dict[str, str]]:
    return list(csv.DictReader((SHARED / "operators" / name).read_text().splitlines()))


def staten_island() -> dict[str, Any]:
    """Its own trips, depots and relief points. An empty run takes its median scheduled time."""
    work, places = _rows("staten-island-work.csv"), _rows("staten-island-places.csv")
    service = [row for row in work if row["kind"] == "service"]
    minutes = defaultdict(list)
    for row in work:
        if row["kind"] != "service" and row["from"] != row["to"]:
            length = Clock.parse(row["end"]) - Clock.parse(row["start"])
            minutes[row["from"], row["to"]].append(length / 60)
    garages = {row["from"] for row in work if row["kind"] == "pull_out"}
    located = [{**each, "lat": float(each["lat"]), "lon": float(each["lon"])} for each in places]
    reliefs = {row["relief_at"] for row in service if row["next_duty"]}
    duties = [{"duty": row["duty"], "trip": row["trip"]} for row in service]
    duties += [
        {
            "duty": r["next_duty"],
            "trip": r["trip"],
            "from": r["relief_at"],
            "start": r["relief_time"],
        }
        for r in service
        if r["next_duty"]
    ]
    return {
        "timetable": {"stations": located, "trips": list(map(_trip, service))},
        "fleet": {
            "vehicle_types": [_BUS],
            "depots": [each for each in located if each["id"] in garages],
        },
        "deadheads": [{"from": a, "to": b, "minutes": median(m)} for (a, b), m in minutes.items()],
        "crew": {
            "relief_points": [{"station": name} for name in sorted(reliefs)],
            "duty_types": [_DUTY],
        },
        "duties": duties,
    }


def _trip(row: dict[str, str]) -> dict[str, Any]:
    time = row["relief_time"]
    call = {"station": row["relief_at"], "arrival": time, "departure": time}
    return {
        **{name: row[name] for name in ("line", "from", "to", "block")},
        "id": row["trip"],
        "departure": row["start"],
        "arrival": row["end"],
        "km": float(row["km"]),
        "calls": [call] if row["next_duty"] else [],
    }


def santa_cruz() -> dict[str, Any]:
    depot = {"id": "Depot", "lat": 36.99009, "lon": -122.03288}
    return {
        "timetable": "operators/santa-cruz.zip",
        "date": "2022-09-15",
        "fleet": {"vehicle_types": [_BUS], "depots": [depot]},
        "crew": {"duty_types": [_DUTY]},
    }


OPERATORS = {"santa-cruz": santa_cruz, "staten-island": staten_island}


def run(chosen: Sequence[str] = ()) -> Iterator[Row]:
    for name, _, seconds in (each.partition("=") for each in chosen or OPERATORS):
        yield in_fresh_process(_measure, name, float(seconds or SECONDS))


def _measure(name: str, seconds: float) -> Row:
    result, row = planned(OPERATORS[name](), seconds)
    assert result.current is not None and result.current_duties is not None
    return {
        "operator": name,
        **row,
        "buses today": result.current.vehicle_count,
        "duties today": result.current_duties.figures.duty_count,
        "of which legal": result.current_duties.legal_count,
        "drivers today": round(result.current_duties.cost),
    }
