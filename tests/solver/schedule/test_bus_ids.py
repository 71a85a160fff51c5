"""A bus keeps its id from the base where it keeps most of its trips."""

import pytest

from solver.schedule.bus_ids import with_base_ids
from solver.schedule.links import trips_of
from tests.days import day
from tests.strategies import problem_of, tiny_job, trip

TRIPS = [trip(name, "A", f"{8 + n}:00", "A", f"{8 + n}:30") for n, name in enumerate("abcdef")]
FREE = problem_of(tiny_job(TRIPS))


def days(routes):
    return [day(FREE, f"D {' '.join(trips)} D", name=name) for name, trips in routes.items()]


@pytest.mark.parametrize(
    ("base", "planned", "named"),
    [
        ({"7": "abc", "x": "def"}, ["def", "abc"], {"7": "abc", "x": "def"}),
        ({"7": "abc", "x": "def"}, ["cde", "abf"], {"7": "abf", "x": "cde"}),
        ({"1": "abcd", "3": "ef"}, ["a", "bcd", "ef"], {"1": "bcd", "3": "ef", "2": "a"}),
        ({"1": "ab", "2": "cdef"}, ["abcdef"], {"2": "abcdef"}),
        ({"1": "ab", "2": "cd", "3": "ef"}, ["ace", "bdf"], {"4": "ace", "5": "bdf"}),
        ({"1": "abc", "2": "ab"}, ["ab", "abc"], {"1": "abc", "2": "ab"}),
    ],
    ids=["unchanged", "swapped", "split", "joined", "mixed", "shared trips"],
)
def test_ids(base, planned, named):
    earlier = {"vehicles": [vehicle.model_dump(mode="json") for vehicle in days(base)]}
    problem = problem_of(tiny_job(TRIPS, base=earlier))
    vehicles = with_base_ids(problem, days({str(n): trips for n, trips in enumerate(planned)}))
    assert [(each.id, "".join(trips_of(each))) for each in vehicles] == list(named.items())
