"""A base that is another job, and the trade-off, through the client."""

import pytest

from omloop import ApiError
from tests.block_rules import alternating_job
from tests.days import result_of
from tests.strategies import problem_of


def test_a_job_builds_on_another_and_outlives_it(caller):
    client = caller.client
    base = caller.run(alternating_job())
    job = caller.run(alternating_job(base=base.id, locks={"blocks": "all"}))
    client.delete(base.id)
    again = client.wait(client.rerun(job.id, {"rules": {"line_change_cost": 500}}).id)
    assert client.result(again.id)["penalties"] == {"line_changes": 5 * 500}


def test_another_organisations_job_is_no_base(finished, caller):
    with pytest.raises(ApiError) as raised:
        caller.client.submit(alternating_job(base=finished[1].id))
    (fault,) = raised.value.problem.errors
    assert (fault["code"], fault["pointer"]) == ("unknown_base", "/base")


def test_the_trade_off_sets_five_plans_beside_today(caller):
    client = caller.client
    base = result_of(problem_of(alternating_job()), "D a c e D", "D b d f D")
    posted = client.compare(alternating_job(base=base.model_dump(mode="json")), "trade-off")
    for scenario in posted["scenarios"]:
        client.wait(scenario["job"]["id"])
    table = client.comparison(posted["id"])
    first, *_, last = rows = [scenario["row"] for scenario in table["scenarios"]]
    assert (len(rows), first["line_changes"], last["line_changes"]) == (5, 0, 5)
    assert table["today"]["cost"] >= first["cost"] > last["cost"]
