"""Empty runs learned from the timetable."""

import random
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.empty_run_accuracy import errors, staten_island
from solver import solve
from solver.problem.build import build_problem
from solver.problem.empty_runs.along_lines import LineParameters, runs_along_lines
from solver.problem.fields import Clock
from solver.problem.fleet import Deadhead, Depot
from solver.problem.job import Inputs, Job
from solver.problem.paths import line_path
from solver.problem.problem import RunSource
from solver.problem.rules import Estimates
from tests.maps import point, stations
from tests.oracle import optimal_cost
from tests.shared import needs_shared
from tests.strategies import problem_of, trip


def path(kilometres, minutes, trips=1):
    times = [[-1 if time is None else time * 60 for time in minutes for _ in "ad"]]
    return line_path([point(*place) for place in kilometres], times, [trips], None)


def minutes_between(start, end, *paths):
    seconds, _ = runs_along_lines(np.array([point(*start), point(*end)]), paths, LineParameters())
    assert seconds[0, 1] == seconds[1, 0]
    return pytest.approx(seconds[0, 1] / 60, abs=0.05)


def street(first_km, last_km, minutes_per_km, east_km=0):
    marks = range(first_km, last_km + 1)
    return path([(km, east_km) for km in marks], [(km - first_km) * minutes_per_km for km in marks])


def test_a_run_changes_lines_and_takes_each_at_its_own_speed():
    assert minutes_between((0,), (30,), street(0, 10, 5), street(10, 30, 2)) == 50 + 40


def test_the_time_on_a_street_is_the_mean_of_all_its_trips():
    stops = [(0,), (1,), (2,)]
    night, day = path(stops, [0, 2, 4]), path(stops, [0, 4, 8], trips=3)
    assert minutes_between((0,), (2,), night, day) == 7


def test_times_rounded_to_minutes_make_no_short_cut():
    stops = [(km / 4,) for km in range(41)]
    early, late = ([(stop + shift) // 2 for stop in range(41)] for shift in (0, 1))
    beside = [(north, 0.01) for (north,) in stops]
    assert minutes_between((0,), (10,), path(stops, early), path(beside, late)).expected > 18


def test_blank_times_and_waits_at_stops_count_for_nothing():
    assert minutes_between((0,), (1,), path([(0,), (1,), (4,)], [0, None, 12])) == 3
    waiting = line_path([point(0), point(1), point(2)], [[0, 0, 180, 900, 1080, 1080]], [1], None)
    assert minutes_between((0,), (2,), waiting) == 6


def test_off_the_lines_a_bus_makes_a_detour_at_the_pace_of_that_part_of_town():
    lines = street(0, 10, 4.4), street(0, 10, 2.2, east_km=50)
    assert minutes_between((5, 0), (5, 2), *lines) == 2 * 1.5 * 4
    assert minutes_between((5, 50), (5, 48), *lines) == 2 * 1.5 * 2


def test_between_towns_a_bus_has_the_open_road():
    assert minutes_between((0,), (-60,), street(0, 10, 4.4)) == 10 * 4 + 80


def test_a_run_cuts_a_corner_that_is_worth_the_detour_and_has_that_length():
    corner = path([(0, 0), (2, 0), (2, 2)], [0, 4, 8])
    _, km = runs_along_lines(np.array([point(0), point(2, 2)]), [corner], LineParameters())
    assert km[0, 1] == pytest.approx(2.83 * 1.5, abs=0.02)


@given(st.randoms(use_true_random=True))
def test_any_network_gives_finite_runs_that_no_other_place_shortens(rng):
    def somewhere():
        return rng.randint(0, 3), rng.choice([0, rng.randint(0, 3)])

    paths = [street(0, 1, 3)]
    for count in (rng.randint(2, 6) for _ in range(rng.randint(0, 5))):
        minutes = [rng.choice([None, rng.randint(0, 20)]) for _ in range(count)]
        paths.append(path([somewhere() for _ in range(count)], minutes))
    places = np.array([point(*somewhere()) for _ in range(6)])
    seconds, km = runs_along_lines(places, paths, LineParameters())
    apart = (places[:, None] != places).any(axis=2)
    assert ((seconds > 0) == apart).all()
    assert np.isfinite(km).all()
    assert (seconds[:, None, :] <= seconds[:, :, None] + seconds + 1e-6).all()


def town(deadheads=(), arrival="07:30", garage=False, **fields):
    """A, B and C lie 10 km apart on a line, on which a trip takes 30 minutes for each."""
    stations = [
        {"id": name, "lat": point(km)[0], "lon": 5}
        for name, km in zip("GABC", (-4, 0, 10, 20), strict=True)
    ]
    trips = [trip("1", "A", "07:00", "B", arrival), trip("2", "B", "07:00", "C", arrival)]
    job = Job.model_validate({"timetable": {"stations": stations, "trips": trips}, **fields})
    inputs = Inputs(job.timetable, fleet=job.fleet, deadheads=tuple(listed(*d) for d in deadheads))
    if garage:
        inputs = replace(inputs, garages=(Depot(id="G"),), garage_runs=(listed("GA", 9),))
    return build_problem(job, inputs)


def listed(pair, minutes, source="catalogue"):
    return Deadhead(origin=pair[0], destination=pair[1], minutes=minutes, source=source)


def run_of(problem, pair):
    runs = problem.empty_runs
    cell = runs.index[pair[0]], runs.index[pair[1]]
    return runs.seconds[cell] / 60, RunSource(runs.period_source[0][cell]).label


def estimate_notice(problem):
    return next(n.message for n in problem.assumptions if n.code == "estimated_empty_runs")


def test_the_default_follows_the_trips_and_adds_time_to_manoeuvre():
    problem = town()
    assert run_of(problem, "CA") == (pytest.approx(62, abs=1), "estimate")
    assert "from the timetable" in estimate_notice(problem)


@pytest.mark.parametrize(
    "fields",
    [{"estimates": {"speed_kmh": 30}}, {"estimates": {"detour_factor": 1.3}}, {"arrival": "07:00"}],
)
def test_the_straight_line_holds_where_a_job_asks_for_it_or_no_trip_shows_a_speed(fields):
    problem = town(**fields)
    assert run_of(problem, "CA") == (pytest.approx(20 * 1.3 * 2, abs=1), "estimate")
    assert "the straight line times 1.3, at 30 km/h" in estimate_notice(problem)


def test_known_runs_scale_the_estimates_and_more_of_them_weigh_more():
    one, four = ([(pair, 48) for pair in pairs] for pairs in (["AB"], ["AB", "BA", "BC", "CB"]))
    assert run_of(town(one), "CA")[0] == pytest.approx(62 * 1.5 ** (1 / 6), abs=1)
    assert run_of(town(four), "CA")[0] == pytest.approx(62 * 1.5 ** (4 / 9), abs=1)
    assert "times 1.2 to agree with the known runs" in estimate_notice(town(four))


def test_a_listed_estimate_is_used_but_stays_an_estimate_and_teaches_nothing():
    problem = town([("AB", 48, "estimate")])
    assert run_of(problem, "AB") == (48, "estimate")
    assert run_of(problem, "CA") == run_of(town(), "CA")


def test_a_corrected_run_yields_to_known_runs_but_not_to_estimates():
    assert run_of(town([("AC", 200)]), "AC") == (200, "catalogue")
    assert run_of(town([("AC", 200), ("AB", 5)]), "AC") == (200, "catalogue")
    assert run_of(town([("AC", 200), ("AB", 5), ("BC", 150)]), "AC") == (155, "catalogue")


@pytest.mark.parametrize("seed", range(8))
def test_the_search_drives_a_corrected_run_as_given_though_a_way_round_is_quicker(seed):
    rng = random.Random(seed)
    trips = []
    for number in range(6):
        origin, destination = rng.sample("ABCD", 2)
        start = 7 * 3600 + rng.randrange(150) * 60
        trips.append(
            trip(str(number), origin, str(Clock(start)), destination, str(Clock(start + 900)))
        )
    places = stations(A=(0, 0), B=(2, 0), C=(4, 0), D=(6, 0))
    slow = [{"from": a, "to": b, "minutes": 70} for a, b in ("AC", "CA", "BD", "DB", "AD", "DA")]
    job = {"timetable": {"stations": places, "trips": trips}, "fleet": {"depots": [{"id": "B"}]}}
    problem = problem_of(job | {"deadheads": slow})
    assert solve(problem).cost.total == pytest.approx(optimal_cost(problem), abs=0.05)


def test_garage_runs_give_the_depot_and_its_runs_unless_the_job_does():
    problem = town(garage=True)
    assert [depot.id for depot in problem.depots] == ["G"]
    assert run_of(problem, "GA") == (9, "timetable")
    assert run_of(problem, "GB")[1] == "estimate"
    assert run_of(town([("GA", 11)], garage=True), "GA") == (11, "catalogue")
    assert town(garage=True, fleet={"depots": [{"id": "B"}]}).depots[0].id == "B"


def test_a_timetable_of_loops_still_tells_the_speed():
    stations = [{"id": "A", "lat": 0, "lon": 5}]
    loop = trip("1", "A", "07:00", "A", "08:00", km=10)
    runs = problem_of({"timetable": {"stations": stations, "trips": [loop]}}).empty_runs
    assert runs.seconds[0, 1] / 60 == pytest.approx(1.67 * 1.5 * 6 + 2, abs=1)


@needs_shared
def test_the_default_agrees_with_staten_islands_own_empty_runs():
    inputs, scheduled = staten_island()
    found = errors(inputs, Estimates(), scheduled)
    assert 0.95 <= found["median ratio"] <= 1.15
    assert found["median error %"] <= 18
