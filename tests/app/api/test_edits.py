"""Pricing edits and saving them, through the client."""

import csv
import io
import zipfile

import pytest

from omloop import ApiError
from tests import periods
from tests.block_rules import alternating_job

SPLIT = {"buses": [{"id": "1", "trips": list("ace")}, {"id": "2", "trips": list("bdf")}]}


def test_edits_are_priced_saved_beside_their_parent_and_planned_around(caller, tmp_path):
    client, parent = caller.client, caller.run(alternating_job(name="Monday"))
    plan = client.result(parent.id)
    same = client.price_edits(parent.id, client.download(parent.id, "csv", tmp_path / "blocks.csv"))
    assert (same["cost"], same["vehicles"], same["violations"]) == (plan["cost"], [], [])
    priced = client.price_edits(parent.id, SPLIT)
    assert priced["cost_change"] > 0
    saved = client.save_edits(parent.id, SPLIT, idempotency_key="once")
    assert client.save_edits(parent.id, SPLIT, idempotency_key="once").id == saved.id
    assert (saved.status, saved.name) == ("succeeded", "Monday, edited")
    assert (saved.parent_id, saved.vehicle_count) == (parent.id, 2)
    result = client.result(saved.id)
    assert (result["cost"], result["parent"], result["bound"]) == (priced["cost"], parent.id, None)
    assert client.result(parent.id) == plan
    client.delete(parent.id)
    again = client.wait(client.rerun(saved.id, {"base": saved.id, "locks": {"blocks": ["2"]}}).id)
    days = (
        "".join(a.get("trip", "") for a in v["activities"])
        for v in client.result(again.id)["vehicles"]
    )
    assert any("bdf" in day for day in days)
    assert client.rename(saved.id, "Mine").name == client.job(saved.id).name == "Mine"


def test_a_plan_that_breaks_rules_is_saved_only_knowingly(caller):
    client, parent = caller.client, caller.run(alternating_job())
    short = {"buses": [{"id": "1", "trips": list("abcde")}]}
    with pytest.raises(ApiError, match=r"rules_broken.*No bus runs this trip"):
        client.save_edits(parent.id, short)
    result = client.result(client.save_edits(parent.id, short, accept_violations=True).id)
    assert [each["trip"] for each in result["violations"]] == ["f"]
    assert result["warnings"][0]["headline"]
    with pytest.raises(ApiError, match="/buses/0/trips/0"):
        client.price_edits(parent.id, {"buses": [{"id": "1", "trips": ["z"]}]})


def test_another_organisations_plan_cannot_be_edited(finished, caller):
    for call in caller.client.price_edits, caller.client.save_edits:
        with pytest.raises(ApiError, match="not_found"):
            call(finished[1].id, {})


def test_a_day_type_of_a_period_is_edited_and_exported_with_the_rest(caller, tmp_path):
    client, feed = caller.client, tmp_path / "feed.zip"
    feed.write_bytes(
        periods.feed("w 1 week 07:00 08:00", "a 1 end 07:00 08:00", "b 1 end 09:00 10:00")
    )
    job = {
        "timetable": client.upload("timetable", feed).id,
        "dates": periods.WEEK,
        "fleet": periods.FLEET,
    }
    parent, split = caller.run(job), {"buses": [{"id": n, "trips": [t]} for n, t in ("1a", "2b")]}
    assert client.price_edits(parent.id, split, date="2027-01-10")["vehicle_count"] == 2
    with pytest.raises(ApiError, match="/buses/0/trips/0"):
        client.price_edits(parent.id, split, date="2027-01-04")
    saved = client.save_edits(parent.id, split, date="2027-01-10")
    assert client.result(saved.id)["period"]["vehicle_count"] == 2
    with zipfile.ZipFile(client.download(saved.id, "gtfs", tmp_path / "gtfs.zip")) as written:
        rows = list(csv.DictReader(io.StringIO(written.read("trips.txt").decode("utf-8-sig"))))
    assert len({row["block_id"] for row in rows if row["trip_id"][0] in "ab"}) >= 2
