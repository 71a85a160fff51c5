"""Invented towns of any size, as jobs: too large to check on paper, small enough for HiGHS."""

from random import Random

from solver.network.instance import build_instance
from solver.problem.fields import Clock
from solver.problem.rules import Limits
from solver.program.formulate import formulate
from solver.relaxation.pdhg import Relaxation
from solver.search.state import new_search
from solver.threads import Deadline
from tests.strategies import bus, problem_of, trip

TYPES = [
    bus("van", capacity=8, fixed_cost=60, cost_per_hour=33, waiting_cost_per_hour=27),
    bus("midi", capacity=22, fixed_cost=140, cost_per_hour=45, waiting_cost_per_hour=27),
    bus("standard", capacity=50, fixed_cost=190, cost_per_hour=53, waiting_cost_per_hour=27),
]


def town_job(seed=0, lines=4, hours=6, **fields):
    """Clock-face lines between random stations, with two trips an hour each way at most."""
    rng = Random(seed)

    def place(name):
        return {"id": name, "lat": 52 + rng.random() / 12, "lon": 5 + rng.random() / 8}

    stations = [place(f"S{number}") for number in range(lines + 1)]
    trips = []
    for line in range(lines):
        ends = [station["id"] for station in rng.sample(stations, 2)]
        headway, minutes, load = rng.choice([30, 60]), rng.randint(12, 40), rng.randint(8, 48)
        for origin, destination in (ends, ends[::-1]):
            for start in range(360 + rng.randrange(headway), 360 + 60 * hours, headway):
                leaves, arrives = str(Clock(60 * start)), str(Clock(60 * (start + minutes)))
                name, count = f"t{len(trips)}", rng.randint(1, load)
                trips.append(
                    trip(name, origin, leaves, destination, arrives, f"L{line}", passengers=count)
                )
    fleet = {
        "vehicle_types": [dict(kind) for kind in TYPES],
        "depots": [place("North"), place("South")],
        "default_vehicle_type": "standard",
    }
    timetable = {"stations": stations, "trips": trips}
    return {"timetable": timetable, "fleet": fleet, "estimates": {"speed_kmh": 30}, **fields}


def search_of(job, gap=0.0):
    """A search with no clock, for tests that stop by count or by gap."""
    problem = problem_of(job)
    return new_search(problem, build_instance(problem), Limits(gap=gap), 2, Deadline(1e12))


def solved_lp(search):
    relaxation = Relaxation(formulate(search.instance, search.options))
    relaxation.converge(0.01, 100, lambda: False)
    return relaxation
