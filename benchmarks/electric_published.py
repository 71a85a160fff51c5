"""Wen, Linde, Ropke, Mirchandani and Larsen's electric instances, against the best known.

Run as `python -m benchmarks.electric_published [INSTANCE[=SECONDS] ...]`.

Their times are fractions of a minute. Each is rounded to the second that is less in a bus's favour,
but a link between two trips that the instance allows stays allowed. So a schedule of the job is
also one of the instance, if its buses stay within the day.
"""

import csv
import lzma
import math
import sys
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import numpy as np

from benchmarks.cases import Row, in_fresh_process
from benchmarks.electric import chosen
from solver import solve
from solver.problem.fields import Clock
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.shared import SHARED
from tests.strategies import problem_of

FOLDER = SHARED / "benchmarks" / "electric"
BUS_COST = 10_000
NO_RUN = 1_000_000
"""Some instances give this for an empty run that is not allowed."""


def run(asked: Sequence[str] = ("",)) -> Iterator[Row]:
    rows = csv.DictReader((FOLDER / "best_known.csv").read_text().splitlines())
    known = {row["instance"]: row for row in rows}
    for name, seconds in chosen(asked, {name: 30 if "C100" in name else 120 for name in known}):
        buses, best = int(known[name]["buses"]), float(known[name]["best_known"])
        yield in_fresh_process(_measure, name, seconds, buses, best - BUS_COST * buses)


def _measure(name: str, seconds: float, buses: int, empty: float) -> Row:
    result = solve(problem_of(published_job(name)), SolveOptions(Limits(seconds=seconds, gap=0)))
    days = [vehicle.activities for vehicle in result.vehicles]
    return {
        "instance": name,
        "buses": result.vehicle_count,
        "best known": buses,
        "empty running": result.cost.empty,
        "above the best known %": round(100 * (result.cost.empty / empty - 1), 2),
        "buses out past 00:00 or 24:00": sum(d[0].start < 0 or d[-1].end > 86_400 for d in days),
        "seconds": round(result.seconds, 1),
    }


def published_job(name: str) -> dict[str, Any]:
    """A kilometre stands for the instance's one unit of empty running, energy and cost."""
    numbers = np.array(lzma.decompress((FOLDER / f"{name}.txt.xz").read_bytes()).split(), float)
    depots, stations, trips = numbers[:3].astype(int).tolist()
    sites, size = depots + stations, depots + stations + trips
    rows = numbers[5 : 5 + 4 * size].reshape(size, 4)
    matrix = numbers[5 + 4 * size : -2].reshape(size, size).tolist()
    kwh, minutes_per_kwh = numbers[-2:].tolist()
    places = [*(f"D{n}" for n in range(depots)), *(f"S{n}" for n in range(stations))]
    starts, ends = ([*places, *(f"{end}{n}" for n in range(trips))] for end in ("from", "to"))
    leaves = [*[math.inf] * sites, *np.floor(rows[sites:, 0] * 60).tolist()]
    arrives = [*[-math.inf] * sites, *np.ceil(rows[sites:, 1] * 60).tolist()]
    seconds = np.ceil(np.array(matrix) * 60)
    gaps = np.array(leaves[sites:]) - np.array(arrives[sites:])[:, None]
    between = seconds[sites:, sites:]
    linked = rows[sites:, 1, None] + np.array(matrix)[sites:, sites:] <= rows[sites:, 0]
    between[linked] = np.minimum(between, gaps)[linked]
    battery = {"kwh": kwh, "kwh_per_km": 1}
    costs = {"fixed_cost": BUS_COST, "cost_per_km": 1, "cost_per_hour": 0}
    return {
        "timetable": {
            "stations": [{"id": place} for place in (*starts[depots:], *ends[sites:])],
            "trips": [
                {"id": str(n - sites), "line": "1", "from": starts[n], "to": ends[n], "km": 0}
                | {"departure": str(Clock(int(leaves[n]))), "arrival": str(Clock(int(arrives[n])))}
                | {"kwh": rows[n, 3]}
                for n in range(sites, size)
            ],
        },
        "fleet": {
            "vehicle_types": [{"id": "E", "capacity": 50, "battery": battery, **costs}],
            "depots": [{"id": depot} for depot in places[:depots]],
            "chargers": [{"at": place, "kw": 60 / minutes_per_kwh} for place in places[depots:]]
            + [{"at": depot, "kw": 5000} for depot in places[:depots]],
        },
        "deadheads": [
            {"from": ends[i], "to": starts[j], "km": matrix[i][j]} | {"minutes": seconds[i, j] / 60}
            for i, j in product(range(size), repeat=2)
            if ends[i] != starts[j] and arrives[i] <= leaves[j] and matrix[i][j] < NO_RUN
        ],
        # The instances know no depot visit within the day.
        "rules": {
            "depot_return": "home",
            "charge_at_day_ends": True,
            "min_depot_stay_minutes": 1440,
        },
    }


if __name__ == "__main__":
    for row in run(sys.argv[1:] or ("",)):
        print(row, flush=True)
