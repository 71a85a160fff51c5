"""How the search for options spends its cores."""

import math
from dataclasses import replace

import pytest

from solver.search import optimise as stage
from solver.search.first import find_first_plan
from tests.towns import search_of, town_job


@pytest.mark.parametrize(
    ("cores", "hurried", "has_cuts"), [(1, True, False), (1, False, True), (2, True, True)]
)
def test_only_a_single_core_in_a_hurry_goes_without_cuts(monkeypatch, cores, hurried, has_cuts):
    search, lps = replace(search_of(town_job(lines=8, hours=12, model="mv-mt")), cores=cores), []
    monkeypatch.setattr(stage, "_HURRIED_BELOW", math.inf if hurried else 0)
    monkeypatch.setattr(stage, "run_lane", lambda _, start, *__: lps.append(start.tight.result()))
    find_first_plan(search)
    stage.optimise(search)
    assert [len(tight.cuts) > 0 for tight in lps] == [has_cuts] * cores
