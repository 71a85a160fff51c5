"""A map by every way in: the command line, the library, and the service with its client."""

import csv
import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

import omloop
from app.cli.main import app
from tests.maps import river_job, river_map
from tests.services import PATIENCE_SECONDS, embedded_service


@pytest.fixture(autouse=True)
def _in_a_folder_with_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("town.osm").write_bytes(river_map())
    Path("job.json").write_text(json.dumps(river_job(Far=(3, 5))))


def command(line):
    ran = CliRunner().invoke(app, line.split(), catch_exceptions=False)
    assert ran.exit_code == 0, ran.output
    return ran.stdout


def runs_in(file):
    rows = csv.DictReader(Path(file).read_text().splitlines())
    return {(r["from"], r["to"]): (float(r["minutes"]), float(r["km"]), r["source"]) for r in rows}


def test_the_catalogue_has_the_maps_runs_at_the_timetables_speed_and_reads_back_unchanged():
    assert "covers them: Far." in command("deadheads job.json --map town.osm --out runs.csv")
    runs = runs_in("runs.csv")
    assert runs["W", "E"] == (pytest.approx(14 * 3 + 2, abs=2), pytest.approx(14, abs=0.1), "map")
    assert {source for pair, (*_, source) in runs.items() if "Far" in pair} == {"estimate"}
    assert min(minutes for minutes, *_ in runs.values()) > 0
    for also in ("", "--map town.osm"):
        command(f"deadheads job.json --deadheads runs.csv {also} --out again.csv")
        assert Path("again.csv").read_bytes() == Path("runs.csv").read_bytes()


def test_inspect_tells_a_map():
    assert "town.osm: map (osm-xml)" in command("inspect town.osm")


def test_the_river_that_only_the_map_knows_costs_a_second_bus():
    assert len(omloop.plan("job.json").vehicles) == 1
    result = json.loads(command("plan job.json --map town.osm --json"))
    assert len(result["vehicles"]) == 2
    assert "map" in {run["source"] for run in result["estimated_runs"]["to_check"]}


def test_the_service_plans_with_an_uploaded_map(tmp_path, cache):
    settings = {"cache_dir": cache.parent, "quick_slots": 0, "reader_processes": 1}
    with (
        embedded_service(tmp_path / "data", **settings) as server,
        omloop.Client(server.url) as client,
    ):
        with pytest.raises(omloop.ApiError, match="not an OpenStreetMap extract"):
            client.upload("map", "job.json")
        upload = client.upload("map", "town.osm")
        request = river_job() | {"map": upload.id}
        assert runs_in(client.empty_runs(request, "before.csv"))["W", "E"][2] == "map"
        job = client.submit(request)
        client.delete_upload("map", upload.id)
        assert client.wait(job.id, timeout_seconds=PATIENCE_SECONDS).status == "succeeded"
        assert len(client.result(job.id)["vehicles"]) == 2
        assert runs_in(client.download(job.id, "deadheads", "after.csv")) == runs_in("before.csv")
    assert len(list(cache.glob("*/"))) == 1
