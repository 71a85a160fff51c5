"""The flags for blocks, and the trade-off, on a day that one can check on paper."""

import json
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

from tests.app.cli.test_local_commands import omloop, planned, write_json
from tests.block_rules import alternating_job


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_job(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_json("job.json", alternating_job())


def days(result):
    return {
        bus["id"]: "".join(step.get("trip") or "" for step in bus["activities"])
        for bus in result["vehicles"]
    }


def test_the_cheapest_plan_says_what_its_saving_costs():
    text = omloop("plan job.json --out plan").stdout
    assert "5 line changes (today 0)" in text.splitlines()[1]
    assert "--like-today" in text.splitlines()[1]
    assert ["Line", "changes", "0", "5", "+5"] in [line.split() for line in text.splitlines()]
    sheet = CalamineWorkbook.from_path("plan/plan.xlsx").get_sheet_by_name("Summary")
    assert ["Line changes", 0, 5] in [row[:3] for row in sheet.to_python()]


@pytest.mark.parametrize(
    "flags",
    [
        "--like-today",
        "--lock-all",
        "--lock x,y",
        "--line-group 1",
        "--line-change-cost 200",
        "--link-change-cost 200",
        "--preferred-layover 5 --short-layover-cost 60",
    ],
)
def test_each_of_these_keeps_the_lines_apart(flags):
    result = planned(f"job.json {flags}")
    assert result["figures"]["line_changes"] == 0
    assert [notice for notice in result["warnings"] if notice.get("headline")] == []


def test_a_penalty_stays_out_of_the_cost():
    plain, priced = planned("job.json"), planned("job.json --pull-out-cost 7")
    assert (priced["cost"], priced["penalties"]) == (plain["cost"], {"pull_outs": 7})
    assert priced["objective"] == priced["objective_bound"] == plain["cost"]["total"] + 7


def test_a_trip_shift_alone_moves_trips_and_no_line():
    result = planned("job.json --min-layover 3 --max-trip-shift 3")
    assert (result["vehicle_count"], result["shifts"]) == (1, [])
    assert planned("job.json --min-layover 3")["vehicle_count"] == 2


def test_a_lines_own_delay_changes_the_lateness():
    calm, delayed = (planned(f"job.json --delay 1={m} --delay 2={m}") for m in (0, 30))
    assert calm["figures"]["late_share"] == 0
    assert delayed["figures"]["late_share"] > 0.7


def test_a_locked_bus_of_the_base_keeps_its_id_and_trips_and_may_gain_one():
    base = planned("job.json --lock-all")
    for bus, name in zip(base["vehicles"], ("Ann", "Bob"), strict=True):
        bus["id"] = name
    write_json("result.json", base)
    assert days(planned("job.json --base . --lock Bob")) == {"Ann": "ce", "Bob": "abdf"}


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--lock z", "'z'"),
        ("--line-group 1,9", "'9'"),
        ("--line-group 1,2 --line-group 2", "'2'"),
        ("--delay 1", "--delay"),
        ("--delay 1=soon", "--delay"),
        ("--delay 9=1", "'9'"),
        ("--line-change-cost -1", "--line-change-cost"),
        ("--max-trip-shift 99", "--max-trip-shift"),
        ("--base absent.json", "absent.json"),
        ("--base job.json", "vehicles"),
    ],
)
def test_a_bad_flag_names_the_cause(flags, named):
    assert named in omloop(f"plan job.json {flags}", status=2).stderr


def test_the_trade_off_leads_from_today_to_the_cheapest():
    report = json.loads(omloop("trade-off job.json --json --out steps").stdout)
    first, *_, last = rows = report["rows"]
    assert (len(rows), report["failures"]) == (5, [])
    assert (first["line_changes"], first["cost"]) == (0, report["today"]["cost"])
    assert (last["line_changes"], last["cost"]) == (5, planned("job.json")["cost"]["total"])
    assert {path.name for path in Path("steps").iterdir()} == {
        "trade-off.html",
        *(row["scenario"] for row in rows),
    }


def test_without_blocks_the_trade_off_starts_at_high_penalties():
    job = alternating_job()
    del job["timetable"]["trips"][0]["block"]
    write_json("job.json", job)
    assert "Saving is against high-penalties." in omloop("trade-off job.json").stdout


def test_check_prices_a_plans_blocks_as_planned_and_exits_with_1_on_a_broken_rule():
    plan = planned("job.json --out plan")
    same = json.loads(omloop("check job.json --blocks plan/blocks.csv --json").stdout)
    assert (same["cost"], same["violations"]) == (plan["cost"], [])
    Path("edited.csv").write_text("vehicle,trip\n1,a\n1,b\n1,c\n2,d\n2,e\n")
    text = omloop("check job.json --blocks edited.csv --plan plan --out edited", status=1).stdout
    assert "line 2 at 13:00 from A: No bus runs this trip." in text
    assert days(json.loads(Path("edited/result.json").read_text())) == {"1": "abc", "2": "de"}
