"""Small jobs with a crew, and a brute force that knows duties only through the checker."""

import random
from itertools import combinations, product

import numpy as np
from scipy.optimize import LinearConstraint, milp

from solver import solve
from solver.checker.duties import DutyDay
from solver.checker.outings import Outings
from solver.checker.rules import Rule
from solver.io.load import load_problem
from solver.problem.fields import Clock
from solver.problem.job import Job
from solver.progress import SolveOptions
from solver.schedule.duties import Duty, Piece

STRAIGHT = {
    "id": "straight",
    "fixed_cost": 50,
    "cost_per_hour": 30,
    "max_spread_minutes": 600,
    "max_pieces": 2,
}


def shuttle(block, first_minute, count, minutes=50, stand=10):
    """Trips between A and B that call at M."""
    trips = []
    for nth in range(count):
        start = 60 * (first_minute + nth * (minutes + stand))
        halfway = str(Clock(start + 30 * minutes))
        trips.append(
            {
                "id": f"{block}-{nth}",
                "line": "1",
                "from": "AB"[nth % 2],
                "to": "BA"[nth % 2],
                "departure": str(Clock(start)),
                "arrival": str(Clock(start + 60 * minutes)),
                "block": block,
                "km": 10,
                "calls": [{"station": "M", "arrival": halfway, "departure": halfway}],
            }
        )
    return trips


def crew_job(trips, *types, depots=("Yard",), job=None, **crew):
    """By default it is sequential, and drivers change at A. Each empty run is 10 minutes."""
    places = ["A", "B", "M", *depots]
    bus = {"id": "bus", "capacity": 50, "fixed_cost": 100, "cost_per_hour": 12}
    stations = [{"id": name, "lat": 52, "lon": 5 + n / 50} for n, name in enumerate("AMB")]
    return {
        "timetable": {"stations": stations, "trips": trips},
        "fleet": {
            "vehicle_types": [bus],
            "depots": [{"id": name, "lat": 52.01, "lon": 5} for name in depots],
        },
        "deadheads": [
            {"from": a, "to": b, "minutes": 10, "km": 4} for a in places for b in places if a != b
        ],
        "crew": {
            "method": "sequential",
            "relief_points": [{"station": "A"}],
            "duty_types": [STRAIGHT | kind for kind in types or [{}]],
            **crew,
        },
        "limits": {"gap": 0, "iterations": 15, "seconds": 120},
        **(job or {}),
    }


def problem_of(job):
    return load_problem(Job.model_validate(job), fetch=None)


def planned(job, start=None, **callbacks):
    options = SolveOptions(Job.model_validate(job).limits, start, cores=1)
    return solve(problem_of(job), options, **callbacks)


def random_job(seed):
    """Two short blocks, under rules that each bind now and then."""
    rng = random.Random(seed)

    def some(**choices):
        return {name: rng.choice(values) for name, values in choices.items() if rng.random() < 0.5}

    def duty_type(name):
        return {
            "id": name,
            "max_spread_minutes": rng.choice([240, 330, 480]),
            "max_pieces": rng.choice([1, 2, 3, 3]),
            "max_stretch_minutes": rng.choice([None, 150, 200]),
            "breaks": rng.choice([[], [[30]], [[45], [15, 30]], [[30], [10, 10, 10]]]),
            **some(
                breaks_on_bus=[True],
                guaranteed_minutes=[180, 300],
                paid_break_minutes=[10, 30],
                overtime_after_minutes=[150],
                overtime_cost_per_hour=[20],
                long_spread_after_minutes=[200],
                long_spread_cost_per_hour=[9],
                max_work_minutes=[200, 280],
                min_piece_minutes=[20, 45],
                max_piece_minutes=[150, 200],
                min_gap_minutes=[5],
                max_gap_minutes=[60, 120],
            ),
        }

    trips = [
        trip
        for block in "12"
        for trip in shuttle(block, rng.randrange(360, 560, 5), 3, 50, rng.choice([0, 15, 30]))
    ]
    limited = some(available=[1], max_share_percent=[40], latest_start=["08:00"])
    return crew_job(
        trips,
        duty_type("one"),
        duty_type("two") | limited,
        depots=("Yard", "Shed")[: rng.choice([1, 2])],
        relief_points=[
            {"station": "A"},
            {"station": rng.choice("BM"), "breaks": rng.random() < 0.5},
        ],
        **some(
            sign_on_minutes=[10],
            sign_off_minutes=[5],
            own_depot_buses_only=[True],
            travel=[[{"from": "A", "to": "Yard", "minutes": 25}]],
        ),
    )


def cheapest_duties(problem, vehicles):
    """The optimum over every duty that the checker allows, or None."""
    outings, spans, pieces = Outings(problem, vehicles), 0, []
    for outing in (each for own in outings.by_vehicle.values() for each in own):
        reliefs = sorted(outing.reliefs)
        for (i, (start, origin)), (j, (end, goal)) in combinations(enumerate(reliefs), 2):
            times = {"start": Clock(start), "end": Clock(end)}
            piece = Piece(vehicle=outing.vehicle, origin=origin, destination=goal, **times)
            pieces.append((piece, range(spans + i, spans + j)))
        spans += len(reliefs) - 1
    types, columns = problem.crew.terms.duty_types, []
    chains = level = [(each,) for each in pieces]
    for _ in range(max(kind.max_pieces for kind in types) - 1):
        level = [(*c, each) for c in level for each in pieces if each[0].start >= c[-1][0].end]
        chains = chains + level
    for chain, kind, depot in product(chains, types, problem.depots):
        own = [piece for piece, _ in chain]
        if len(own) > kind.max_pieces or own[-1].end - own[0].start > 60 * kind.max_spread_minutes:
            continue
        stated = dict.fromkeys(("start", "end", "work_minutes", "paid_minutes", "cost"), 0)
        duty = Duty.model_construct(id="", type=kind.id, depot=depot.id, pieces=own, **stated)
        day = DutyDay(problem, outings, duty)
        if set(day.broken_rules()) <= {Rule.DUTY_FIGURES}:
            columns.append((day.cost, kind, [span for _, covered in chain for span in covered]))
    cheapest = {(k.id, *c): (cost, k, c) for cost, k, c in sorted(columns, key=lambda e: -e[0])}
    columns = list(cheapest.values())
    if not columns:
        return None
    cover = np.zeros((spans, len(columns)))
    for column, (_, _, covered) in enumerate(columns):
        cover[covered, column] = 1
    rows = [LinearConstraint(cover, 1, 1)]
    for kind in types:
        own = np.array([each is kind for _, each, _ in columns], float)
        rows.append(LinearConstraint(own, ub=np.inf if kind.available is None else kind.available))
        rows.append(LinearConstraint(own - (kind.max_share_percent or 100) / 100, ub=1e-9))
    costs = [cost for cost, _, _ in columns]
    return milp(
        costs, constraints=rows, integrality=1, options={"mip_rel_gap": 0, "presolve": False}
    ).fun
