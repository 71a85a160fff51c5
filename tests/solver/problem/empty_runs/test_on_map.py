"""How a router's times become empty runs. A grid of streets stands in for the router."""

from dataclasses import dataclass

import numpy as np
import pytest

from solver.problem.build import build_problem
from solver.problem.job import Inputs, Job
from solver.problem.problem import RunSource
from solver.problem.road_map import Routes
from tests.maps import DEGREES_PER_KM, stations
from tests.strategies import trip


@dataclass
class Grid:
    """Streets at 60 km/h, up to 100 km north. Crossing the river, 1 km east, is a detour."""

    river_km: float = 0

    def routes(self, starts, ends):
        starts, ends = ((points - [0, 5]) / DEGREES_PER_KM for points in (starts, ends))
        km = abs(starts - ends).sum(axis=-1)
        km += np.where((starts[..., 1] < 1) != (ends[..., 1] < 1), self.river_km, 0)
        km[np.maximum(starts[..., 0], ends[..., 0]) > 100] = np.nan
        return Routes(km * 60, km)

    def table(self, points):
        return self.routes(points[:, None], points[None, :])


def town(grid, trips=None, places=None, **fields):
    """A trip takes 30 minutes from A to B, which lies 10 km north. E lies 2 km east of A."""
    places = {"A": (0, 0), "B": (10, 0), "E": (0, 2)} | (places or {})
    timetable = {
        "stations": stations(**places),
        "trips": trips or [trip("1", "A", "07:00", "B", "07:30")],
    }
    fleet = {"depots": [{"id": name} for name in places]}
    job = Job.model_validate({"timetable": timetable, "fleet": fleet, **fields})
    inputs = Inputs(job.timetable, fleet=job.fleet, deadheads=job.deadheads or (), road_map=grid)
    return build_problem(job, inputs)


def run_of(problem, pair):
    runs = problem.empty_runs
    cell = runs.index[pair[0]], runs.index[pair[1]]
    source = RunSource(runs.period_source[0][cell]).label
    return about(runs.seconds[cell] / 60), round(runs.km[cell], 1), source


def about(minutes):
    """Runs are rounded up to a minute."""
    return pytest.approx(minutes - 0.5, abs=0.51)


def notices(problem):
    return {notice.code: notice for notice in (*problem.assumptions, *problem.warnings)}


def test_a_run_takes_the_maps_way_at_the_timetables_speed():
    problem = town(Grid(river_km=12))
    assert run_of(problem, "AE") == (14 * 3 + 2, 14, "map")
    assert "road map, at the speeds of the timetable (3.0" in str(problem.assumptions)
    assert not notices(problem).keys() & {"off_the_map", "no_route_on_map"}


def test_each_part_of_the_network_has_its_own_speed():
    trips = []
    places = {}
    for n in range(20):
        places |= {f"P{n}": (n / 10, 0.5), f"Q{n}": (80 + n / 10, 0)}
        trips += [
            trip(f"p{n}", f"P{n}", "07:00", "B", "07:40", km=10),
            trip(f"q{n}", f"Q{n}", "07:00", "C", "07:20", km=10),
        ]
    problem = town(Grid(), trips, places | {"C": (90, 0), "F": (80, 0), "G": (80, 2)})
    assert run_of(problem, "AE")[0] == 2 * 4 + 2
    assert run_of(problem, "FG")[0] == 2 * 2 + 2


def test_a_line_that_winds_does_not_make_its_streets_seem_slow():
    winding = [trip("1", "A", "07:00", "B", "08:00", km=20)]
    assert run_of(town(Grid(), winding), "AB") == (10 * 3 + 2, 10, "map")


def test_with_only_loops_the_map_still_gets_the_timetables_speed():
    loops = [trip("1", "A", "07:00", "A", "08:00", km=10)]
    minutes, km, source = run_of(town(Grid(), loops), "AB")
    assert (km, source) == (10, "map")
    assert minutes.expected > 60


def test_a_jobs_own_speed_holds_on_the_map():
    problem = town(Grid(river_km=12), estimates={"speed_kmh": 40})
    assert run_of(problem, "AE") == (21, 14, "map")


def test_known_runs_come_first_scale_the_map_and_get_its_lengths():
    problem = town(Grid(river_km=12), deadheads=[{"from": "A", "to": "E", "minutes": 88}])
    assert run_of(problem, "AE") == (88, 14, "catalogue")
    assert run_of(problem, "EA") == (44 * 1.12, 14, "map")


def test_a_place_off_the_map_is_named_and_its_estimates_do_not_undercut_the_map():
    places = {"A": (99, 0), "B": (89, 0), "E": (99, 2), "X": (100.5, 1)}
    problem = town(Grid(river_km=12), places=places)
    assert notices(problem)["off_the_map"].examples == ("X",)
    assert not notices(problem)["off_the_map"].headline
    assert run_of(problem, "AX") == run_of(town(None, places=places), "AX")
    assert run_of(problem, "AE") == (44, 14, "map")


def test_a_map_of_another_town_is_a_headline_and_changes_no_run():
    places = {"A": (200, 0), "B": (210, 0), "E": (200, 2)}
    problem = town(Grid(), places=places)
    assert notices(problem)["off_the_map"].headline
    assert (problem.empty_runs.seconds == town(None, places=places).empty_runs.seconds).all()
    assert "road map" not in notices(problem)["estimated_empty_runs"].message


def test_a_pair_with_no_route_is_named_and_estimated():
    problem = town(Grid(river_km=np.nan), deadheads=[{"from": "B", "to": "E", "minutes": 40}])
    assert notices(problem)["no_route_on_map"].examples == ("A to E", "E to A", "E to B")
    minutes, _, source = run_of(problem, "AE")
    assert (minutes.expected > 5, source) == (True, "estimate")
