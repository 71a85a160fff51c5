"""What a plan hangs on."""

import pytest

from solver import solve
from solver.io.exports import overview
from tests.strategies import problem_of, tiny_job, trip


def planned(leaves, estimated=("BC",), **fields):
    """One bus drives empty from B to C, in 10 minutes from 08:00 on."""
    job = tiny_job(
        [trip("1", "A", "07:00", "B", "08:00"), trip("2", "C", leaves, "A", "10:00")], **fields
    )
    for run in job["deadheads"]:
        if run["from"] + run["to"] in estimated:
            run["source"] = "estimate"
    return solve(problem_of(job))


def test_each_empty_run_names_its_source():
    result = planned("08:15")
    sources = [activity.source for activity in result.vehicles[0].activities]
    assert sources == ["catalogue", None, "estimate", None, "catalogue"]
    assert result.figures.saving_against_reference.estimate


def test_a_plan_without_estimates_hangs_on_none():
    result = planned("08:15", estimated=())
    assert (result.estimated_runs, overview.estimates(result)) == (None, [])


@pytest.mark.parametrize(
    ("leaves", "layover", "spare", "broken"),
    [("08:11:30", 0, 1.5, 1), ("08:12", 0, 2, 0), ("08:16", 5, 1, 1), ("08:17", 5, 2, 0)],
)
def test_a_link_breaks_if_a_fifth_more_leaves_too_little(leaves, layover, spare, broken):
    result = planned(leaves, rules={"min_layover_minutes": layover})
    (run,) = result.estimated_runs.to_check
    assert (run.origin, run.destination, run.minutes, run.uses) == ("B", "C", 10, 1)
    assert (run.least_spare_minutes, run.broken_links) == (spare, broken)
    assert f"20% longer, {broken} of the 1 links" in overview.estimates(result)[0]


def test_both_runs_of_a_depot_visit_count_for_one_link_and_come_before_the_days_first():
    result = planned("08:23", ("DA", "BD", "DC"), minutes={("B", "C"): 30})
    runs = result.estimated_runs
    assert runs.count == 3
    assert (runs.links, runs.broken_links) == (1, 1)
    assert (runs.to_check[-1].destination, runs.to_check[-1].least_spare_minutes) == ("A", None)
