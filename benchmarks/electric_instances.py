"""Wen, Linde, Ropke, Mirchandani and Larsen's electric instances, as jobs.

Their times are fractions of a minute. Each is rounded to the second that is less in a bus's favour,
so a schedule of the job is also one of the instance.
"""

import lzma
import math
from itertools import product
from typing import Any

import numpy as np

from solver.problem.fields import Clock
from tests.shared import SHARED

FOLDER = SHARED / "benchmarks" / "electric"
BUS_COST = 10_000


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
            {"from": ends[i], "to": starts[j], "km": matrix[i][j]}
            | {"minutes": math.ceil(matrix[i][j] * 60) / 60}
            for i, j in product(range(size), repeat=2)
            if ends[i] != starts[j] and arrives[i] <= leaves[j]
        ],
        # The instances know no depot visit within the day.
        "rules": {
            "depot_return": "home",
            "charge_at_day_ends": True,
            "min_depot_stay_minutes": 1440,
        },
    }
