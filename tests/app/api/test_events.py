"""The event stream."""

from itertools import islice

import pytest

from app.store.keys import revoke_key
from omloop import ApiError
from tests.service_jobs import lasting_job
from tests.services import PATIENCE_SECONDS


def test_a_late_client_gets_the_history_and_then_the_end(finished):
    caller, job = finished
    events = list(caller.client.events(job.id))
    assert (events[0].name, events[0].data["status"]) == ("status", "running")
    assert [event.number for event in events] == list(range(2, len(events) + 2))
    assert (events[-1].name, events[-1].data["name"]) == ("done", "Line\u2028break")


def test_an_empty_last_event_id_is_that_of_a_new_client(finished):
    caller, job = finished
    path = f"/v1/jobs/{job.id}/events"
    assert caller.http.get(path, headers={"Last-Event-ID": ""}).text == caller.http.get(path).text


def test_even_the_shortest_job_reports_its_final_cost_as_progress(finished):
    caller, job = finished
    *_, last, _ = caller.client.events(job.id)
    total = caller.client.result(job.id)["cost"]["total"]
    assert (last.name, last.data["cost"]) == ("progress", pytest.approx(total, abs=0.02))


def test_a_client_that_has_seen_everything_still_gets_the_end(finished):
    caller, job = finished
    assert [event.name for event in caller.client.events(job.id, after=10**30)] == ["done"]


def test_a_client_goes_on_where_it_left_off_and_sees_costs_fall(caller):
    client = caller.client
    job = client.submit(lasting_job())
    seen = list(islice(client.events(job.id), 2))
    for event in client.events(job.id, after=seen[-1].number):
        seen.append(event)
        costs = [e.data["cost"] for e in seen if e.name == "progress" and e.data["cost"]]
        if len(set(costs)) > 1:
            assert client.result(job.id)["cost"]["total"] <= costs[0]
            client.cancel(job.id)
    numbers = [event.number for event in seen]
    assert numbers == sorted(set(numbers))
    assert [event.name for event in seen].index("done") == len(seen) - 1
    assert costs == sorted(costs, reverse=True)
    result = client.result(job.id)
    assert result["cost"]["total"] < result["reference"]["cost"]["total"]


def test_an_open_stream_ends_when_its_key_is_revoked(service, caller):
    def revoke(_):
        with service.database.begin() as db:
            revoke_key(db, caller.key_id)

    job = caller.client.submit(lasting_job())
    with pytest.raises(ApiError, match="unauthorized"):
        caller.client.wait(job.id, on_progress=revoke, timeout_seconds=PATIENCE_SECONDS)
