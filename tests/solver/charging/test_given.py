"""Charges for buses whose days are given."""

from solver import solve
from solver.charging.given import charge_as_given
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.electric import shuttle_job
from tests.strategies import problem_of, trip


def test_a_bus_waits_for_the_point_that_a_kept_bus_holds():
    job = shuttle_job(chargers=[{"at": "D", "kw": 50, "points": 1}])
    job["timetable"]["trips"] = [trip(name, "A", "08:00", "B", "09:00", km=50) for name in "xy"]
    problem = problem_of(job)
    buses = solve(problem, SolveOptions(Limits(iterations=100), cores=1)).vehicles
    for kept in buses:
        charged, lacking = charge_as_given(problem, buses, {kept.id})
        first, second = sorted((c.start, c.end) for bus in charged for c in bus.charges)
        assert first[1] <= second[0]
        assert kept in charged
        assert not lacking
