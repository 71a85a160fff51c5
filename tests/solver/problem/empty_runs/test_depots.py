"""The depots that are assumed where a job gives none."""

import pytest

from solver import solve
from solver.io.files import read_path
from solver.io.load import load_problem
from solver.problem.job import Job
from solver.problem.problem import NO_RUN
from tests.shared import SHARED, needs_shared
from tests.strategies import problem_of, trip

LATITUDES = {"A": 52, "B": 52.1, "Y": 53, "Z": 53.1}


def problem_with(*pairs, **fields):
    stations = [{"id": name, "lat": lat, "lon": 5} for name, lat in LATITUDES.items()]
    trips = [trip(str(n), a, "07:00", b, "09:00") for n, (a, b) in enumerate(pairs)]
    return problem_of({"timetable": {"stations": stations, "trips": trips}, **fields})


@pytest.mark.parametrize(
    ("pairs", "hubs"),
    [
        (["AB", "BB"], "B"),
        (["AB", "AY", "ZA"], "A"),
        (["AB", "YZ", "ZY"], "YA"),
        (["AB", "BA", "AY", "ZZ"], "AZ"),
    ],
)
def test_each_town_with_trips_of_its_own_gets_a_depot(pairs, hubs):
    depots = problem_with(*pairs).depots
    assert [depot.lat for depot in depots] == pytest.approx([LATITUDES[h] + 0.015 for h in hubs])
    assert [depot.id for depot in depots] == ["depot", "depot 2"][: len(hubs)]


def test_beside_a_catalogue_each_depot_is_joined_at_its_own_hub_unless_it_is_listed():
    deadheads = [{"from": "depot", "to": "A", "minutes": 8}]
    runs = problem_with("AB", "YZ", deadheads=deadheads).empty_runs
    assert runs.seconds[runs.index["depot"], runs.index["A"]] == 8 * 60
    assert runs.seconds[runs.index["depot 2"], runs.index["Y"]] == 5 * 60
    assert (runs.seconds < NO_RUN).all()


@needs_shared
def test_no_bus_of_two_far_towns_drives_to_the_other():
    feed = SHARED / "cases" / "files" / "two-towns" / "feed"
    result = solve(load_problem(Job(timetable="feed"), lambda *_: read_path(feed)))
    days = [vehicle.activities for vehicle in result.vehicles]
    assert sorted(day[0].origin for day in days) == ["depot", "depot 2"]
    assert max(each.km for day in days for each in day) < 15


@pytest.mark.parametrize("stations_located", [False, True])
@pytest.mark.parametrize("place", [{}, {"lat": 52.015, "lon": 5}])
def test_naming_the_assumed_depot_and_bus_keeps_the_runs_and_the_assumptions(
    stations_located, place
):
    stations = [{"id": "A", "lat": 52, "lon": 5}, {"id": "B", "lat": 52.1, "lon": 5}]
    trips = [
        {"id": "t", "line": "1", "from": "A", "to": "B", "departure": "07:15", "arrival": "07:45"}
    ]
    job = {"timetable": {"trips": trips, "stations": stations if stations_located else []}}
    before = problem_of(job)
    fleet = {
        "depots": [before.depots[0].model_dump() | {"name": "Yard"} | place],
        "vehicle_types": [before.vehicle_types[0].model_dump() | {"name": "Citaro"}],
    }
    after = problem_of(job | {"fleet": fleet})
    assert (after.depots[0].name, after.vehicle_types[0].name) == ("Yard", "Citaro")
    assert after.empty_runs.seconds.tolist() == before.empty_runs.seconds.tolist()
    assert [each.code for each in after.assumptions] == [each.code for each in before.assumptions]


def test_a_depot_at_a_stop_without_coordinates_is_joined_only_by_assumed_minutes():
    trips = [
        {"id": "t", "line": "1", "from": "A", "to": "B", "departure": "07:15", "arrival": "07:45"}
    ]
    job = {"timetable": {"trips": trips}, "fleet": {"depots": [{"id": "A"}]}}
    assert problem_of(job).empty_runs.seconds[1, 0] >= NO_RUN
    plan = solve(problem_of(job | {"estimates": {"unknown_minutes": 12}}))
    home = plan.vehicles[0].activities[-1]
    assert (home.end - home.start, home.source) == (12 * 60, "estimate")
    assert "assumed_empty_runs" in [each.code for each in plan.assumptions]
