"""Electric buses on the small cases and the cities, each city beside the simple way.

Run as `python -m benchmarks.electric [CASE[=SECONDS] ...]`. A case's name may be cut short.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.cases import Row, in_fresh_process, timed_solve
from solver import solve
from solver.blocks.blocks import Blocks
from solver.blocks.vehicles import blocks_of, vehicles_of
from solver.charging.given import charge_as_given
from solver.charging.relaxed import without_range_limits
from solver.planning.assemble import build_result
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.schedule.links import trips_of
from solver.schedule.result import Result, Vehicle
from tests.shared import SHARED, expected_rows
from tests.strategies import problem_of

KNOWN = {row["case"]: float(row["upper"]) for row in expected_rows("electric") if row["upper"]}
SECONDS = {case: 20 if case.startswith("sv-") else 120 for case in KNOWN} | {"vilnius": 600}
_MOST_PASSES = 200


def run(asked: Sequence[str] = ("",)) -> Iterator[Row]:
    for case, seconds in chosen(asked, SECONDS):
        yield in_fresh_process(_measure, case, seconds)


def chosen(asked: Sequence[str], seconds: dict[str, int]) -> Iterator[tuple[str, float]]:
    for start, _, own in (each.partition("=") for each in asked):
        yield from ((n, float(own or usual)) for n, usual in seconds.items() if n.startswith(start))


def _measure(case: str, seconds: float) -> Row:
    problem = problem_of(_vilnius() if case == "vilnius" else shared_job("electric", case))
    result, first_seconds, megabytes = timed_solve(problem, Limits(seconds=seconds, gap=0))
    assert result.charging is not None
    simple, total = None if case.startswith("sv-") else _simple_way(problem), result.cost.total
    return {
        "case": case,
        "cost": total,
        "above the known %": round(100 * (total / KNOWN[case] - 1), 3) if case in KNOWN else None,
        "proven gap %": result.gap and round(100 * result.gap, 3),
        "buses": result.vehicle_count,
        "plug-ins a bus": round(result.charging.plug_in_count / result.vehicle_count, 1),
        "simple way's buses": simple and simple.vehicle_count,
        "simple way dearer %": simple and round(100 * (simple.cost.total / total - 1), 1),
        "first schedule s": first_seconds,
        "seconds": round(result.seconds, 1),
        "MB": megabytes,
    }


def shared_job(folder: str, case: str) -> Any:
    return json.loads((SHARED / "cases" / folder / f"{case}.json").read_text())


def _vilnius() -> Any:
    """With Kaunas's batteries and prices, and as many points and kW a bus. Each depot's share of
    those is its share of the diesel plan's buses, as in Kaunas."""
    job, kaunas = shared_job("large", "vilnius"), shared_job("electric", "kaunas-depot")
    buses = solve(without_range_limits(problem_of(kaunas))).vehicle_count
    by_depot = solve(problem_of(job)).figures.vehicles_by_depot
    model = kaunas["fleet"]
    batteries = {kind["id"]: kind["battery"] for kind in model["vehicle_types"]}
    for kind in job["fleet"]["vehicle_types"]:
        kind["battery"] = batteries[kind["id"]]
    points, kw = (sum(c[name] for c in model["chargers"]) / buses for name in ("points", "grid_kw"))
    job["fleet"]["energy_prices"] = model["energy_prices"]
    job["fleet"]["chargers"] = [
        model["chargers"][0] | {"at": depot, "points": round(points * n), "grid_kw": round(kw * n)}
        for depot, n in by_depot.items()
        if n
    ]
    return job


def _simple_way(problem: Problem) -> Result | None:
    """Splits the diesel blocks where a battery runs short, and charges each bus where it stands.

    Each bus returns to the depot that it left. One that finds no night's charge there tries the
    next depot. None if that does not end.
    """
    blocks = blocks_of(problem, solve(without_range_limits(problem)).vehicles)
    assert blocks is not None
    blocks = _based_at(blocks, blocks.start_depot)
    row_of = {problem.trips[trip].id: row for row, trip in enumerate(blocks.trip)}
    for _ in range(_MOST_PASSES):
        vehicles, lacking = charge_as_given(problem, vehicles_of(problem, blocks))
        if not lacking:
            none: Any = dict.fromkeys(("bound", "stop_reason", "reference", "current"))
            return build_result(problem, vehicles, seconds=0, **none)
        starts, homes = blocks.starts_day, blocks.start_depot
        for vehicle in (each for each in vehicles if each.id in lacking):
            rows = [row_of[trip] for trip in trips_of(vehicle)]
            if cut := _trips_in_range(problem, vehicle):
                starts[rows[cut]] = True
            else:
                homes[rows] = (homes[rows] + 1) % len(problem.depots)
        blocks = _based_at(replace(blocks, bus=np.cumsum(starts) - 1), homes)
    return None


def _based_at(blocks: Blocks, homes: Any) -> Blocks:
    return replace(
        blocks,
        from_depot=np.where(blocks.starts_day, homes, blocks.from_depot),
        to_depot=np.where(blocks.ends_day, homes, blocks.to_depot),
    )


def _trips_in_range(problem: Problem, vehicle: Vehicle) -> int:
    """How many trips come before the one in or after which it runs short. 0 if it never does."""
    battery = next(kind.battery for kind in problem.vehicle_types if kind.id == vehicle.type)
    assert battery is not None
    begun = 0
    for activity in vehicle.activities:
        begun += activity.trip is not None
        if (activity.kwh_left or 0) < battery.reserve_kwh - 0.005:
            return max(begun - 1, 0)
    return 0


if __name__ == "__main__":
    for row in run(sys.argv[1:] or ("",)):
        print(row, flush=True)
