"""Compiles every kernel ahead of time, so that no job waits for that.

Each group plans two trips in a way that runs its kernels. With a warm cache that is quick.
"""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from solver.blocks.vehicles import blocks_of
from solver.charging.given import charge_as_given
from solver.charging.search import ChargingSearch
from solver.cores import usable_cores
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.problem.build import build_problem
from solver.problem.crew import Crew
from solver.problem.electric import Battery
from solver.problem.fields import Clock
from solver.problem.fleet import Fleet
from solver.problem.job import Inputs, Job
from solver.problem.problem import Problem
from solver.problem.rules import Limits, Retiming
from solver.problem.timetable import Timetable, Trip
from solver.program.formulate import formulate
from solver.progress import SolveOptions
from solver.relaxation.bound import proven_bound
from solver.relaxation.cuts import find_cuts
from solver.relaxation.pdhg import Relaxation
from solver.solving import solve

_TIMETABLE = Timetable(
    trips=tuple(
        Trip(id=n, line=n, block=n, origin="A", destination="A", departure=start, arrival=end)
        for n, start, end in (("1", Clock(7200), Clock(9000)), ("2", Clock(8940), Clock(10800)))
    )
)


def compile_kernels(cores: int = 1) -> None:
    """The flow comes first, as every plan needs it. One core then takes the most used first."""
    solve(_problem())
    groups = _models, _retiming, _duties, _charging
    if cores == 1:
        for group in groups:
            group()
        return
    with ProcessPoolExecutor(min(cores, len(groups)), get_context("spawn")) as pool:
        for running in [pool.submit(group) for group in reversed(groups)]:
            running.result()


def _problem(
    retiming: Retiming | None = None, crew: Crew | None = None, fleet: Fleet | None = None
) -> Problem:
    job = Job(timetable=_TIMETABLE, retiming=retiming)
    return build_problem(job, Inputs(_TIMETABLE, crew=crew, fleet=fleet))


def _models() -> None:
    problem = _problem()
    relaxation = Relaxation(formulate(build_instance(problem), list_options(problem, "mv-st")))
    relaxation.advance()
    proven_bound(relaxation.with_cuts(find_cuts(relaxation)))


def _retiming() -> None:
    solve(_problem(retiming=Retiming()), SolveOptions(Limits(iterations=100)))


def _duties() -> None:
    solve(_problem(crew=Crew(preset="eu-561")), SolveOptions(Limits(iterations=1)))


def _charging() -> None:
    battery = {"battery": Battery(kwh=100, kwh_per_km=1)}
    kinds = tuple(kind.model_copy(update=battery) for kind in _problem().vehicle_types)
    problem = _problem(fleet=Fleet(vehicle_types=kinds))
    vehicles = solve(problem).vehicles
    charge_as_given(problem, vehicles, kept={vehicles[0].id})
    links, blocks = build_instance(_problem()).links, blocks_of(problem, vehicles)
    assert blocks is not None
    ChargingSearch(problem, links, blocks, None, Limits()).dive(lambda: 60)


if __name__ == "__main__":
    compile_kernels(usable_cores())
