"""How the search for options spends its cores."""

import math
from dataclasses import replace

import pytest

from solver import solve
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from solver.search import bounding
from solver.search import optimise as stage
from solver.search.first_plan import find_first_plan
from tests.strategies import problem_of
from tests.towns import search_of, town_job


@pytest.mark.parametrize(
    ("cores", "hurried", "has_cuts"), [(1, True, False), (1, False, True), (2, True, True)]
)
def test_only_a_single_core_in_a_hurry_goes_without_cuts(monkeypatch, cores, hurried, has_cuts):
    search, lps = replace(search_of(town_job(lines=8, hours=12, model="mv-mt")), cores=cores), []
    parameters = replace(bounding.BOUNDING, hurried_below=math.inf if hurried else 0)
    monkeypatch.setattr(bounding, "BOUNDING", parameters)
    monkeypatch.setattr(
        stage._LocalSearch, "run", lambda local, _: lps.append(local.tight.result())
    )
    find_first_plan(search)
    stage.optimise(search)
    assert [len(tight.cuts) > 0 for tight in lps] == [has_cuts] * cores


def test_an_error_on_one_core_ends_the_solve_while_the_others_still_work(monkeypatch):
    def work(local, thread):
        if thread == 1:
            raise ZeroDivisionError
        local.search.deadline.halt.wait()

    monkeypatch.setattr(stage._LocalSearch, "run", work)
    problem = problem_of(town_job(lines=8, hours=12, model="mv-mt"))
    with pytest.raises(ZeroDivisionError):
        solve(problem, SolveOptions(Limits(seconds=1e6, gap=0), cores=2))
