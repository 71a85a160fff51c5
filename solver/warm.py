"""Compiles every kernel ahead of time, so that no job spends its seconds on that."""

from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.problem.build import build_problem
from solver.problem.crew import Crew
from solver.problem.electric import Battery
from solver.problem.fields import Clock
from solver.problem.fleet import Fleet
from solver.problem.job import Inputs, Job
from solver.problem.rules import Limits, Retiming
from solver.problem.timetable import Timetable, Trip
from solver.program.formulate import formulate
from solver.progress import SolveOptions
from solver.relaxation.bound import proven_bound
from solver.relaxation.cuts import find_cuts
from solver.relaxation.pdhg import Relaxation
from solver.solving import solve


def compile_kernels() -> None:
    """Plan two trips in every way that runs compiled code. With a warm cache that is quick."""
    trips = tuple(
        Trip(
            id=line, line=line, origin="A", destination="A", departure=Clock(at), arrival=Clock(to)
        )
        for line, at, to in (("1", 7200, 9000), ("2", 8940, 10800))
    )
    timetable = Timetable(trips=trips)
    problem = build_problem(Job(timetable=timetable, retiming=Retiming()), Inputs(timetable))
    solve(problem, SolveOptions(Limits(iterations=100, seconds=600)))
    inputs = Inputs(timetable, crew=Crew(preset="eu-561"))
    solve(build_problem(Job(timetable=timetable), inputs), SolveOptions(Limits(iterations=1)))
    battery = Battery(kwh=100, kwh_per_km=1)
    kinds = tuple(kind.model_copy(update={"battery": battery}) for kind in problem.vehicle_types)
    today = tuple(trip.model_copy(update={"block": trip.id}) for trip in trips)
    inputs = Inputs(Timetable(trips=today), fleet=Fleet(vehicle_types=kinds))
    solve(build_problem(Job(timetable=timetable), inputs), SolveOptions(Limits(seconds=600)))
    instance = build_instance(problem)
    relaxation = Relaxation(formulate(instance, list_options(problem, "mv-st")))
    relaxation.advance()
    proven_bound(relaxation.with_cuts(find_cuts(relaxation)))


if __name__ == "__main__":
    compile_kernels()
