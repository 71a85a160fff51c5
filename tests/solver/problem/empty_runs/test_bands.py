"""Empty runs by time of day."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from solver.errors import InputError
from solver.problem.fields import Clock
from solver.problem.problem import NO_RUN
from tests.input_files import read
from tests.strategies import problem_of, tiny_job, trip

TRIPS = [trip("1", "A", "07:00", "B", "08:00"), trip("2", "C", "09:00", "A", "10:00")]


def run(pair, minutes, start=None, end=None, **fields):
    origin, destination = pair
    times = {"start": start, "end": end}
    return {"from": origin, "to": destination, "minutes": minutes, **times, **fields}


def runs_with(*deadheads, **fields):
    """Every run between A, B, C and the depot D takes 10 minutes, outside these bands."""
    job = tiny_job(TRIPS, **fields)
    job["deadheads"] += deadheads
    return problem_of(job).empty_runs


def at(runs, pair, time):
    cell = runs.period(Clock.parse(time)), runs.index[pair[0]], runs.index[pair[1]]
    return runs.period_seconds[cell] / 60, runs.period_km[cell]


def test_without_bands_there_is_one_period_and_no_copy():
    runs = runs_with()
    assert runs.period_seconds.shape == (1, 4, 4)
    assert np.shares_memory(runs.seconds, runs.period_seconds)
    assert np.shares_memory(runs.km, runs.period_km)
    assert runs.period(-(10**8)) == 0


def test_a_band_holds_from_its_start_up_to_its_end_in_one_direction():
    runs = runs_with(run("AB", 15, "07:00", "09:00", km=6), run("AB", 12, "09:00", "10:00"))
    times = ["06:59:59", "07:00", "08:59:59", "09:00", "10:00"]
    assert [at(runs, "AB", time) for time in times] == [(10, 0), (15, 6), (15, 6), (12, 0), (10, 0)]
    assert at(runs, "BA", "08:00") == (10, 0)
    assert runs.seconds[runs.index["A"], runs.index["B"]] == 600


def test_a_list_of_deadheads_may_give_bands():
    rows = read(deadheads="from,to,minutes,start,end\nA,B,12,,\nA,B,19,7:00,25:30\n").deadheads
    assert [(row.start, row.end) for row in rows] == [(None, None), (7 * 3600, 25.5 * 3600)]


def test_a_band_without_km_keeps_the_length_of_the_pair():
    runs = runs_with(run("AB", 11, km=4), run("AB", 15, "07:00", "09:00"))
    assert at(runs, "AB", "08:00") == (15, 4)


def test_bands_of_merged_platforms_may_overlap_and_the_slower_holds():
    stations = [{"id": "A", "aliases": ["a"]}, {"id": "B"}, {"id": "C"}]
    bands = run("AB", 15, "07:00", "09:00"), run("aB", 13, "08:00", "10:00")
    runs = runs_with(*bands, timetable={"stations": stations})
    assert [at(runs, "AB", time)[0] for time in ("07:30", "08:30", "09:30")] == [15, 15, 13]


@given(st.randoms(use_true_random=True))
def test_each_period_has_the_shortest_paths_among_its_own_runs(rng):
    job = tiny_job(TRIPS)
    job["deadheads"] = []
    direct = np.full((5, 5, 5), float(NO_RUN))
    for (i, origin), (j, destination) in permutations(enumerate("ABCDX"), 2):
        if rng.random() < 0.7:
            direct[:, i, j] = minutes = rng.randint(1, 30)
            job["deadheads"].append(run((origin, destination), minutes))
        if rng.random() < 0.4:
            start, end = sorted(rng.sample(range(5), 2))
            direct[start:end, i, j] = minutes = rng.randint(1, 30)
            job["deadheads"].append(run((origin, destination), minutes, f"{start}:00", f"{end}:00"))
    runs = problem_of(job).empty_runs
    for hour, minutes in enumerate(direct):
        expected = shortest_path(csgraph_from_dense(minutes, null_value=NO_RUN))[:4, :4] * 60
        assert (runs.period_seconds[runs.period(hour * 3600)] == np.minimum(expected, NO_RUN)).all()


@pytest.mark.parametrize(
    ("bands", "code", "words"),
    [
        ([("07:00", None)], "incomplete_band", "'A' to 'B' has only one"),
        ([("23:00", "01:00")], "empty_band", "from 23:00:00 to 01:00:00"),
        (
            [("06:00", "12:00"), ("12:00", "13:00"), ("08:00", "09:00")],
            "overlapping_bands",
            "'A' to 'B' has one time from 06:00:00 to 12:00:00 and another from 08:00:00 to 09:00",
        ),
    ],
)
def test_a_faulty_band_is_named(bands, code, words):
    with pytest.raises(InputError, match=words) as error:
        runs_with(*(run("AB", 15, *band) for band in bands))
    assert [fault.code for fault in error.value.faults] == [code]


def test_refuses_more_periods_than_fit_in_memory():
    bands = (run(("A", f"X{n}"), 5, str(Clock(n)), "12:00") for n in range(400))
    with pytest.raises(InputError, match="402 periods; with 404 places at most 220 fit"):
        runs_with(*bands)
