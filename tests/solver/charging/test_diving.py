import math
import random
from functools import cache
from itertools import pairwise

import pytest

from solver import solve
from solver.blocks.vehicles import blocks_of
from solver.charging.diving import DivingParameters
from solver.charging.relaxed import without_range_limits
from solver.charging.search import ChargingSearch, SearchParameters
from solver.checker import check_result
from solver.errors import InfeasibleError, InputError
from solver.network.instance import build_instance
from solver.planning.assemble import build_result
from solver.problem.fields import Clock
from solver.problem.rules import Limits
from tests.block_rules import random_job_with_rules
from tests.electric import electrified
from tests.strategies import bus, problem_of, random_job, tiny_job, trip

NO_REPAIR = SearchParameters(repair_moves=0, diving=DivingParameters(patience=2))


def dived(problem):
    """The checked result of the column generation alone, if it has one."""
    relaxed = without_range_limits(problem)
    blocks = blocks_of(problem, solve(relaxed).vehicles)
    links = build_instance(relaxed).links
    search = ChargingSearch(problem, links, blocks, None, Limits(), NO_REPAIR)
    search.dive(lambda: 600)
    if search.best.plan is None:
        return None
    none = dict.fromkeys(("bound", "stop_reason", "reference", "current"))
    result = build_result(problem, search.vehicles(search.best.plan), seconds=0, **none)
    assert not check_result(problem, result)
    return result


@pytest.mark.parametrize("depot_return", ["home", "any"])
@pytest.mark.parametrize("seed", range(2))
def test_it_finds_the_fewest_buses_that_the_range_allows(seed, depot_return):
    """Round trips of one station with no time to charge are the items of a bin packing."""
    rng = random.Random(seed)
    sizes = [rng.randint(20, 60) for _ in range(9)]
    hours = pairwise(str(Clock(3600 * hour)) for hour in range(6, 16))
    trips = [
        trip(str(n), "A", start, "A", end, km=1, kwh=size)
        for n, (size, (start, end)) in enumerate(zip(sizes, hours, strict=True))
    ]
    kind = bus(fixed_cost=10_000, battery={"kwh": 100, "kwh_per_km": 1})
    rules = {"depot_return": depot_return, "min_depot_stay_minutes": 1440}
    job = tiny_job(trips, [kind], [{"id": "D"}, {"id": "E"}], rules=rules)
    job["deadheads"] = [run | {"km": 0} for run in job["deadheads"]]

    @cache
    def fewest(left, room):
        if not left:
            return 0
        fitting = (fewest(left - {n}, room - sizes[n]) for n in left if sizes[n] <= room)
        return (
            min(fitting, default=math.inf)
            if room >= min(sizes[n] for n in left)
            else 1 + fewest(left, 100)
        )

    assert dived(problem_of(job)).vehicle_count == fewest(frozenset(range(9)), 0)


@pytest.mark.parametrize("make", [random_job, random_job_with_rules])
def test_its_plans_of_random_jobs_pass_the_checker(make):
    planned = 0
    for seed in range(8):
        rng = random.Random(seed)
        job = electrified(rng, make(rng))
        job["rules"].pop("like_today", None)
        try:
            planned += dived(problem_of(job | {"retiming": None})) is not None
        except (InfeasibleError, InputError):
            continue
    assert planned >= 3
