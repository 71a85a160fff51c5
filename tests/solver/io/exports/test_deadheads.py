"""The empty runs as a catalogue to correct and give back."""

import csv
import io
from itertools import permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solver.errors import InputError
from solver.io.exports.deadheads import export_deadheads
from solver.io.files import read_path
from solver.io.formulas import guarded, unguarded
from solver.io.source import Source
from solver.problem.job import Job
from tests.input_files import read
from tests.shared import SHARED, needs_shared
from tests.strategies import problem_of, trip


def exported(job, **files):
    job = Job.model_validate(job | {kind: kind for kind in files})
    return export_deadheads(job, lambda kind, _: Source(f"{kind}.csv", files[kind])).data


def rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))


def timetable(names="ABC"):
    stations = [
        {"id": name, "lat": 52 + n / 30, "lon": 5 + n % 2 / 20} for n, name in enumerate(names)
    ]
    trips = [
        trip(str(n), a, "07:00", b, "07:20") for n, (a, b) in enumerate(permutations(names, 2))
    ]
    return {"timetable": {"stations": stations, "trips": trips}}


def test_it_has_every_two_terminals_and_depots_of_a_fleet_with_only_depots():
    data = exported(timetable(), fleet=b"id,lat,lon\nN,52.1,5\nS,51.9,5\n")
    assert data.startswith(b"from,to,minutes,km,source\r\n")
    assert [(row["from"], row["to"]) for row in rows(data)] == list(permutations("ABCNS", 2))
    assert all(float(row["minutes"]) > 0 and row["source"] == "estimate" for row in rows(data))


def test_a_locked_block_that_cannot_be_driven_does_not_withhold_the_file():
    job = timetable() | {"estimates": {"from_blocks": False}}
    job["timetable"]["trips"][0] |= {"block": "1"}
    job["timetable"]["trips"].append(trip("late", "C", "07:21", "A", "07:41", block="1"))
    locked = job | {"locks": {"blocks": "all"}}
    with pytest.raises(InputError):
        problem_of(locked)
    assert exported(locked) == exported(job)


@pytest.mark.parametrize(
    ("written", "source"),
    [("checked", "catalogue"), ("", "catalogue"), ("estimate", "estimate"), ("Map.", "map")],
)
def test_a_correction_holds_when_it_is_given_back(written, source):
    lines = exported(timetable()).decode().splitlines()
    lines = [f"A,C,55,9,{written}" if line.startswith("A,C,") else line for line in lines]
    again = exported(timetable(), deadheads="\n".join(lines).encode())
    assert f"\r\nA,C,55,9,{source}\r\n" in again.decode()


def test_ids_that_a_spreadsheet_would_run_are_guarded_and_read_back():
    job = timetable(["=A1", "-7", "Østre;@x"])
    data = exported(job)
    assert [row["to"] for row in rows(data)[:2]] == ["'-7", "Østre;'@x"]
    assert read(deadheads=data).deadheads[0].origin == "=A1"
    assert exported(job, deadheads=data) == data


@given(st.text(' =+-@;\t\n"a'))
def test_guarding_can_be_undone(text):
    assert unguarded(guarded(text)) == text


@settings(max_examples=25)
@given(st.randoms(use_true_random=True))
def test_any_mix_of_known_runs_bands_and_estimates_reads_back_unchanged(rng):
    deadheads = []
    for origin, destination in permutations("ABCD", 2):
        run = {"from": origin, "to": destination, "km": 6}
        if rng.random() < 0.3:
            deadheads.append(run | {"minutes": rng.randint(500, 3000) / 60})
        if rng.random() < 0.15:
            start, end = sorted(rng.sample(range(6, 10), 2))
            band = {"start": f"{start}:00", "end": f"{end}:00"}
            deadheads.append(run | {"minutes": rng.randint(8, 50), **band})
    data = exported(timetable("ABCD") | {"deadheads": deadheads})
    assert exported(timetable("ABCD"), deadheads=data) == data


@needs_shared
@pytest.mark.parametrize("feed", ["carta-chattanooga", "wta-bellingham"])
def test_a_real_feeds_runs_read_back_unchanged(feed):
    source = read_path(SHARED / "feeds" / f"{feed}.zip").data
    data = exported({}, timetable=source)
    assert exported({}, timetable=source, deadheads=data) == data
