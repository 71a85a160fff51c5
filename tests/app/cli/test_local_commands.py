import json
import os
import pty
import signal
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from threading import Thread

import pytest
from typer.testing import CliRunner

from app.cli.main import app
from solver.errors import Fault, OutOfTimeError
from tests.exported_feed import FILES, FLEET, feed
from tests.network_files import vdv
from tests.round_trip import rows_of

OUTPUTS = {"result.json", "gtfs.zip", "tods.zip", "blocks.csv", "plan.xlsx", "report.html"}
TRIP = {"id": "t", "line": "1", "from": "A", "to": "A", "departure": "07:00", "arrival": "08:00"}
NO_COORDINATES = {"timetable": {"trips": [TRIP]}, "fleet": {**FLEET, "depots": [{"id": "A"}]}}


@pytest.fixture(autouse=True)
def _in_a_folder_with_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("feed.zip").write_bytes(feed().data)
    write_json("fleet.json", FLEET)


def write_json(path, document):
    Path(path).write_text(json.dumps(document))


def omloop(line, status=0):
    run = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert run.exit_code == status, run.output
    return run


def planned(line):
    return json.loads(omloop(f"plan {line} --json").stdout)


def test_version():
    assert omloop("--version").stdout == f"omloop {version('omloop')}\n"


def test_deadheads_writes_a_catalogue_that_gives_the_same_plan_and_replaces_no_input():
    said = omloop("deadheads feed.zip --fleet fleet.json --out runs.csv").stdout
    assert "estimated from the timetable" in said
    given_back = planned("feed.zip --fleet fleet.json --deadheads runs.csv")
    assert given_back["vehicles"] == planned("feed.zip --fleet fleet.json")["vehicles"]
    refused = omloop("deadheads feed.zip --deadheads runs.csv --out runs.csv", status=2)
    assert "this is an input" in refused.stderr


def test_starting_imports_nothing_heavy():
    heavy = {"numba", "numpy", "pyomo", "fastapi", "sqlalchemy", "celery", "pydantic"}
    code = "import sys, app.cli.main; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-P", "-c", code], capture_output=True, check=True)
    assert heavy.isdisjoint(loaded.stdout.decode().split())


def test_a_plain_plan_loads_none_of_the_optional_parts():
    optional = {"highspy", "pyomo", "xlsxwriter"} | {
        f"solver.{name}"
        for name in (
            *("io.counts.reader", "io.fleet_table", "io.netex.reader", "io.vdv.reader"),
            *("charging.kernels", "column_generation", "duties.agreement", "period.days"),
            *("io.tables.finder", "io.trip_tables.reader", "retiming.annealing"),
        )
    }
    code = (
        "import sys, app.cli.main as cli\n"
        "cli.app(['plan', 'feed.zip'], standalone_mode=False)\n"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-P", "-c", code], text=True).split()
    assert "solver.solving" in loaded
    assert not optional.intersection(loaded)


def test_the_summary_leads_with_today_and_labels_an_estimate():
    run = omloop("plan feed.zip")
    marks = ["Monday 2027-01-04, 3 trips", "today's blocks", "an estimate", "Buses", "Hours"]
    places = [run.stdout.index(mark) for mark in (*marks, "Cost", "Assumptions", "Warnings")]
    assert places == sorted(places)
    assert run.stderr == ""


def test_a_plan_dearer_than_today_says_so_and_why():
    Path("feed.zip").write_bytes(feed({"trips.txt": FILES["trips.txt"].replace(",2,", ",1,")}).data)
    text = omloop("plan feed.zip --min-layover 5").stdout
    assert "the plan costs an extra" in text
    assert text.index("Today's blocks break rules") < text.index("Buses")


def test_out_writes_every_file_and_all_dates_reaches_the_feed():
    omloop("plan feed.zip --out deep/plan --all-dates --mps model.mps")
    assert {path.name for path in Path("deep/plan").iterdir()} == OUTPUTS
    assert json.loads(Path("deep/plan/result.json").read_text())["vehicle_count"] == 1
    assert len(rows_of(Path("deep/plan/gtfs.zip").read_bytes(), "trips.txt")) == 4
    assert b"ENDATA" in Path("model.mps").read_bytes()


def test_a_file_that_cannot_be_made_is_explained_and_not_left_stale():
    write_json("job.json", NO_COORDINATES)
    omloop("plan feed.zip --out plan")
    run = omloop("plan job.json --out plan")
    assert "Could not make gtfs.zip: GTFS and TODS need coordinates" in run.stdout
    assert {path.name for path in Path("plan").iterdir()} == OUTPUTS - {"gtfs.zip", "tods.zip"}


def test_a_jobs_paths_lie_beside_it_and_flags_override_it():
    Path("jobs").mkdir()
    job = {
        "timetable": "../feed.zip",
        "fleet": "absent.json",
        "date": "2027-01-09",
        "model": "sv-mt",
    }
    write_json("jobs/job.json", job)
    kept = planned("jobs/job.json --fleet fleet.json")
    assert (kept["date"], kept["model"], kept["depots"][0]["id"]) == ("2027-01-09", "sv-mt", "Yard")
    changed = planned("jobs/job.json --fleet fleet.json --date 2027-01-05 --model sv-ft")
    assert (changed["date"], changed["model"]) == ("2027-01-05", "sv-ft")


def test_rule_and_retiming_flags_reach_the_solver():
    back_as_a_line = {
        "routes.txt": FILES["routes.txt"] + "2,a,2,3\n",
        "trips.txt": "route_id,service_id,trip_id\n1,week,out\n2,week,back\n",
    }
    Path("feed.zip").write_bytes(feed(back_as_a_line).data)
    flags = ["", "--min-layover 4", "--min-layover 4 --retime", "--min-layover 4 --max-shift 1"]
    results = [planned(f"feed.zip --iterations 300 {more}") for more in flags]
    assert [result["vehicle_count"] for result in results] == [1, 2, 1, 2]


def test_tables_with_odd_columns_and_a_fleet_in_two_files():
    Path("loads.csv").write_text("Rit,Drukte\nout,33\n")
    Path("types.csv").write_text("id,capacity,fixed_cost,cost_per_hour\nmidi,40,100,40\n")
    Path("depots.csv").write_text("id,lat,lon\nShed,52.01,5.0\n")
    result = planned(
        "feed.zip --fleet types.csv --fleet depots.csv --counts loads.csv "
        "--column passenger_counts.trip=Rit --column passenger_counts.passengers=Drukte"
    )
    assert result["trips"][0]["passengers"] == 33
    assert (result["vehicles"][0]["type"], result["depots"][0]["id"]) == ("midi", "Shed")


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("plan absent.zip", "absent.zip"),
        ("plan fleet.json", "fleet.json"),
        ("plan feed.zip --counts absent.csv", "absent.csv"),
        ("plan feed.zip --date 4/1/2027", "YYYY-MM-DD"),
        ("plan feed.zip --date 2030-01-01", "2027-01-15"),
        ("plan feed.zip --model best", "--model"),
        ("plan feed.zip --seconds 0", "--seconds"),
        ("plan feed.zip --gap nan", "--gap"),
        ("plan feed.zip --column nonsense", "--column"),
        ("plan feed.zip --reading encoding=klingon", "--reading"),
        ("plan feed.zip --line 99", "'99'"),
        ("plan feed.zip --out fleet.json", "fleet.json"),
        ("plan feed.zip --out fleet.json/plan", "fleet.json"),
        ("plan feed.zip --mps feed.zip", "an input"),
        ("inspect feed.zip --kind buses", "--kind"),
        ("compare absent.json", "absent.json"),
        ("example fleet.json", "fleet.json"),
        ("example .", "--force"),
    ],
)
def test_bad_input_exits_with_2_and_names_the_cause(line, named):
    run = omloop(line, status=2)
    assert named in run.stderr
    assert run.stdout == ""


def test_out_never_replaces_the_feed_that_it_planned():
    Path("feed.zip").rename("gtfs.zip")
    omloop("plan gtfs.zip --out .", status=2)
    assert Path("gtfs.zip").read_bytes() == feed().data


@pytest.mark.parametrize("command", ["plan", "compare"])
def test_no_schedule_exits_with_3(command):
    write_json("fleet.json", {"vehicle_types": [{**FLEET["vehicle_types"][0], "available": 1}]})
    run = omloop(f"{command} feed.zip --fleet fleet.json --min-layover 5 --no-retime", status=3)
    assert run.output.strip().startswith(("No schedule exists", "No plan for sv-ft"))


def test_running_out_of_time_exits_with_4(monkeypatch):
    def out_of_time(*_):
        raise OutOfTimeError([Fault(code="out_of_time", message="Allow more time.")])

    monkeypatch.setattr("solver.period.search.solve_day_or_period", out_of_time)
    assert "Allow more time." in omloop("plan feed.zip", status=4).stderr


def test_users_text_is_neither_markup_nor_an_escape():
    write_json("job.json", {**NO_COORDINATES, "name": "[/bold] :bus: \x1b]0;x\x07\x9b"})
    assert omloop("plan job.json").stdout.startswith("[/bold] :bus: \\x1b]0;x\\x07\\x9b\n")
    assert omloop("plan job.json --json").stdout.isascii()


def test_inspect_gives_a_timetables_counts():
    summary = json.loads(omloop("inspect feed.zip --json").stdout)
    counts = [summary[key] for key in ("date", "trip_count", "line_count", "block_count")]
    assert (counts, type(summary["warnings"])) == (["2027-01-04", 3, 1, 2], list)
    assert "Saturday 2027-01-09: 1 trip," in omloop("inspect feed.zip --date 2027-01-09").stdout


def test_the_example_and_its_templates_can_be_read():
    omloop("example demo")
    omloop("example demo")
    assert "1,860 trips (1,860 with a count), 49 lines" in omloop("inspect demo/job.json").stdout
    for path in ("demo/fleet.json", "demo/counts.csv", *Path("demo/templates").iterdir()):
        assert Path(path).name in omloop(f"inspect {path}").stdout


def test_compare_lists_a_scenario_that_fails_beside_the_others():
    write_json("counts.json", [{"trip": "out", "passengers": 900}])
    line = "compare feed.zip --counts counts.json --iterations 50"
    report = json.loads(omloop(f"{line} --json").stdout)
    assert [row["scenario"] for row in report["rows"]] == ["sv-ft", "sv-mt", "sv-ft-retimed"]
    assert [f["scenario"] for f in report["failures"]] == ["mv-mt", "mv-st", "mv-st-retimed"]
    text = omloop(f"{line} --no-retime").stdout
    assert text.split()[:5] == ["Scenario", "Cost", "Saving", "Buses", "bus"]
    assert "No plan for mv-mt" in text


def drain(screen):
    """A terminal that nobody reads makes its writer wait."""
    with suppress(OSError), os.fdopen(screen, "rb") as rest:
        rest.read()


def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best_plan():
    omloop("example demo")
    screen, terminal = pty.openpty()
    command = [Path(sys.executable).with_name("omloop"), "plan", "demo/job.json", "--retime"]
    with subprocess.Popen(
        [*command, "--seconds", "600", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "120"},
        start_new_session=True,
    ) as process:
        os.close(terminal)
        shown = b""
        while b"cost " not in shown:
            shown += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        Thread(target=drain, args=[screen], daemon=True).start()
        result = json.loads(process.communicate()[0])
    assert (process.returncode, result["stop_reason"]) == (0, "cancelled")
    assert result["cost"]["total"] <= result["reference"]["cost"]["total"]


def test_a_period_is_summed_up_and_written_with_each_day_type_and_format():
    write_json("job.json", {"timetable": "feed.zip", "date": "2027-01-04", "fleet": FLEET})
    run = omloop("plan job.json --dates 2027-01-08..2027-01-11 --export netex --out out")
    assert "2027-01-08 to 2027-01-11, 3 dates in 2 day types" in run.stdout
    assert "No selected trip runs on these dates: 2027-01-10" in run.stdout
    assert {path.name for path in Path("out").iterdir()} == {*OUTPUTS, "netex.zip", "day-types"}
    assert "weekend" in Path("out/day-types/2027-01-09/blocks.csv").read_text()
    assert "lies before" in omloop("plan feed.zip --dates 2027-01-08..2027-01-01", 2).output


def test_a_timetable_in_vdv_452_is_written_back_but_never_over_itself():
    Path("vdv452.zip").write_bytes(vdv())
    omloop("plan vdv452.zip --out out")
    assert {path.name for path in Path("out").iterdir()} == {*OUTPUTS, "vdv452.zip"}
    assert "is an input" in omloop("plan vdv452.zip --out .", 2).output
