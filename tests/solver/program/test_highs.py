import highspy
import psutil
import pytest
from hypothesis import given, settings

from solver import solve
from solver.network.plan import legs_of, route
from solver.program import driver
from solver.program.formulate import formulate
from solver.program.messages import Request
from solver.program.mps import write_mps
from solver.search.branch_and_bound import solve_exactly
from tests.strategies import jobs, problem_of
from tests.towns import search_of, town_job


@settings(max_examples=25)
@given(jobs(models=["sv-ft"], max_trips=10, limits=False))
def test_pyomo_and_the_network_simplex_agree_on_fixed_types(job):
    job["rules"]["depot_return"] = "any"
    search = search_of(job)
    flow = route(search.instance, legs_of(search.instance, search.options))
    solve_exactly(search, formulate(search.instance, search.options))
    assert search.best.proven_infeasible == (flow is None)
    if flow is not None:
        assert search.best.bound == pytest.approx(flow.cost, rel=1e-7)


def test_the_mps_file_has_the_jobs_optimum_in_money(tmp_path):
    problem = problem_of(town_job(lines=2, hours=3, model="mv-st"))
    (tmp_path / "job.mps").write_bytes(write_mps(problem))
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(tmp_path / "job.mps"))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(solve(problem).cost.total, rel=2e-4)


@pytest.fixture
def long_request():
    driver._end_idle_processes()
    search = search_of(town_job(lines=12, hours=16, model="mv-st"))
    return Request(formulate(search.instance, search.options), seconds=3000)


def highs_processes():
    children = psutil.Process().children()
    running = [child for child in children if child.status() != psutil.STATUS_ZOMBIE]
    return [child for child in running if "solver.program.server" in " ".join(child.cmdline())]


def test_highs_is_killed_when_told_to_stop(long_request):
    assert list(driver.run_highs(long_request, lambda: bool(highs_processes()))) == []
    assert not highs_processes()


def test_a_highs_that_dies_is_an_error_not_a_hang(long_request):
    def kill_it():
        for child in highs_processes():
            child.kill()
        return False

    with pytest.raises(driver.HighsDiedError):
        list(driver.run_highs(long_request, kill_it))
