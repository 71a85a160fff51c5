"""Electric buses on the command line: a plan's files, a refusal, and the study."""

import csv
import io
import json
import zipfile
from pathlib import Path

import pytest

from tests.app.cli.test_local_commands import omloop, write_json
from tests.electric import shuttle_job
from tests.round_trip import rows_of


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write_job(job):
    for number, station in enumerate(job["timetable"]["stations"]):
        station |= {"lat": 52 + number / 100, "lon": 5}
    for trip in job["timetable"]["trips"]:
        trip["block"] = "7"
    job["fleet"]["depots"][0] |= {"lat": 52, "lon": 5.01}
    write_json("job.json", job | {"date": "2027-01-11", "limits": {"iterations": 2000}})


def test_the_files_list_the_charges_and_hold_the_detour():
    write_job(shuttle_job(chargers=[{"at": "D", "kw": 50}, {"at": "C", "kw": 100}]))
    assert "Charges: 2, in 2 plug-ins, of 114 kWh" in omloop("plan job.json --out plan").stdout
    rows = csv.DictReader(io.StringIO(Path("plan/charges.csv").read_text("utf-8-sig")))
    assert [(r["at"], r["kwh"], r["kw"], r["kwh_after"], r["when"]) for r in rows] == [
        ("C", "24.0", "100.0", "67.0", "day"),
        ("D", "90.0", "50.0", "100.0", "night"),
    ]
    assert b'name="Charges"' in zipfile.ZipFile("plan/plan.xlsx").read("xl/workbook.xml")
    calls = rows_of(Path("plan/tods.zip").read_bytes(), "stop_times_supplement.txt")
    assert [row["stop_id"] for row in calls].count("C") == 2


def test_the_charges_of_an_earlier_plan_are_named_and_kept():
    job = shuttle_job()
    write_job(job)
    assert "not of this plan" not in omloop("plan job.json --out plan").stdout
    del job["fleet"]["vehicle_types"][0]["battery"], job["fleet"]["chargers"]
    write_job(job)
    assert "not of this plan: charges.csv" in omloop("plan job.json --out plan").stdout
    assert Path("plan/charges.csv").exists()


@pytest.mark.parametrize(("command", "folder"), [("study", "depot"), ("trade-off", "cheapest")])
@pytest.mark.parametrize("name", ["blocks.csv", "duties.csv"])
def test_several_plans_replace_no_input(command, folder, name):
    write_job(shuttle_job())
    counts = Path("out", folder, name)
    counts.parent.mkdir(parents=True)
    counts.write_text("trip,load\nout,5\n")
    assert "is an input" in omloop(f"{command} job.json --counts {counts} --out out", 2).output


def test_a_trip_out_of_range_exits_with_3():
    write_job(shuttle_job({"kwh": 40}))
    assert "No bus can run trip out" in omloop("plan job.json", status=3).output


def test_the_study_gives_each_case():
    write_job(shuttle_job())
    rows = json.loads(omloop("study job.json --winter 20 --fuel-cost 1 --json").stdout)["rows"]
    assert [
        (r["scenario"], r["vehicle_count"], r["points"], r["kwh"], r["runnable_blocks"])
        for r in rows
    ] == [
        ("diesel", 1, None, None, None),
        ("depot", 2, 1, 120, []),
        ("terminal", 1, 2, 110, ["7"]),
        ("depot-winter", 2, 1, 144, []),
        ("terminal-winter", 2, 1, 144, []),
    ]
    assert rows[0]["cost"] == rows[2]["cost"] + 110


def test_a_study_of_a_diesel_fleet_says_what_it_assumes():
    job = shuttle_job()
    del job["fleet"]["vehicle_types"][0]["battery"], job["fleet"]["chargers"]
    write_job(job)
    said = " ".join(omloop("study job.json --terminals 1 --out study").stdout.split())
    for words in (
        "these are assumed: e",
        "30% more energy",
        "busiest terminals: B",
        "depot, 1 of 1",
    ):
        assert words in said
    assert Path("study/study.html").exists()
    assert Path("study/terminal-winter/charges.csv").exists()
