"""Empty runs: the catalogue, estimates, and quicker ways through other places."""

from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from solver.errors import InputError
from solver.problem.empty_runs.catalogue import Catalogue, Run
from solver.problem.empty_runs.estimate import Roads
from solver.problem.empty_runs.matrix import MAX_PLACES, quickest_runs
from solver.problem.notices import Remarks
from solver.problem.problem import NO_RUN
from solver.problem.rules import Estimates
from tests.strategies import problem_of, trip


def runs_between(places, catalogue, points=None, remarks=None):
    runs = Catalogue({pair: Run(*run) for pair, run in catalogue.items()})
    roads = Roads(runs, points or {}, Estimates(speed_kmh=30))
    return quickest_runs({name: name for name in places}, roads, {}, remarks or Remarks())


def test_an_estimate_is_rounded_up_to_a_minute_and_labelled():
    remarks = Remarks()
    runs = runs_between("ABC", {("B", "A"): (90, 4)}, {"A": (52, 5), "B": (52.1, 5)}, remarks)
    assert runs.seconds.tolist() == [[0, 29 * 60, NO_RUN], [90, 0, NO_RUN], [NO_RUN, NO_RUN, 0]]
    assert runs.km[0, 1] == pytest.approx(11.12 * 1.3, abs=0.01)
    assert [(n.code, n.examples) for n in remarks.assumptions] == [
        ("estimated_empty_runs", ("A to B",))
    ]


@pytest.mark.parametrize(
    ("direct", "expected"), [(601, (600, 9)), (600, (600, 20)), (599, (599, 20))]
)
def test_a_quicker_way_brings_its_own_length_and_loses_a_tie(direct, expected):
    catalogue = {("A", "B"): (direct, 20), ("A", "X"): (200, 4), ("X", "B"): (400, 5)}
    remarks = Remarks()
    runs = runs_between("AB", catalogue, remarks=remarks)
    assert (runs.seconds[0, 1], runs.km[0, 1]) == expected
    assert [n.code for n in remarks.warnings] == ["quicker_way"] * (direct > 600)


@given(st.randoms(use_true_random=True))
def test_any_mix_of_catalogue_and_coordinates_gives_the_shortest_paths(rng):
    places = "ABCDEFGHI"
    points = {p: (rng.uniform(52, 52.2), rng.uniform(5, 5.2)) for p in places if rng.random() < 0.7}
    pairs = permutations(rng.sample(places, rng.randint(0, 9)), 2)
    catalogue = {p: (rng.choice([0, 70, 900, 9000]), None) for p in pairs if rng.random() < 0.6}
    direct = runs_between(places, {}, points).seconds.astype(float)
    for (origin, destination), (seconds, _) in catalogue.items():
        direct[places.index(origin), places.index(destination)] = seconds
    expected = np.minimum(shortest_path(csgraph_from_dense(direct, null_value=NO_RUN)), NO_RUN)
    assert (runs_between(places, catalogue, points).seconds == expected).all()


def test_a_long_chain_of_runs_is_closed_with_its_length():
    places = [str(number) for number in range(400)]
    runs = runs_between(places, dict.fromkeys(pairwise(places[::-1]), (60, 0.5)))
    steps = np.subtract.outer(np.arange(400), np.arange(400))
    assert (runs.seconds == np.where(steps < 0, NO_RUN, steps * 60)).all()
    assert (runs.km == np.maximum(steps, 0) / 2).all()


def test_refuses_more_places_than_fit_in_memory():
    with pytest.raises(InputError, match="at most 6,000"):
        runs_between(map(str, range(MAX_PLACES + 1)), {})


def blocked(leaves, **fields):
    """One block runs empty from A to B, which is estimated at 29 minutes. C lies beyond B."""
    stations = [{"id": n, "lat": lat, "lon": 5} for n, lat in (("A", 52), ("B", 52.1), ("C", 52.2))]
    trips = [
        trip("in", "C", "07:00", "A", "08:00", block="1"),
        trip("out", "B", leaves, "C", "10:00", block="1"),
    ]
    fields["estimates"] = {"speed_kmh": 30, **fields.get("estimates", {})}
    problem = problem_of({"timetable": {"stations": stations, "trips": trips}, **fields})
    runs = problem.empty_runs
    minutes = {
        a + b: runs.seconds[runs.index[a], runs.index[b]] / 60 for a, b in ("AB", "BA", "AC")
    }
    return minutes, {n.code: n.examples for n in (*problem.assumptions, *problem.warnings)}


def test_an_estimate_is_no_longer_than_todays_block_allows_in_that_direction():
    minutes, said = blocked("08:15")
    assert minutes == {"AB": 15, "BA": 29, "AC": 44}
    assert said["empty_runs_from_blocks"] == ("A to B (15 min)",)
    assert "blocks_outrun_estimates" not in said


@pytest.mark.parametrize(
    ("leaves", "fields", "warning"),
    [
        ("08:00", {}, ("A to B (0 min against 29)",)),
        ("08:09", {}, ("A to B (9 min against 29)",)),
        ("08:15", {"estimates": {"from_blocks": False}}, ("A to B (15 min against 29)",)),
        ("08:15", {"deadheads": [{"from": "A", "to": "B", "minutes": 29}]}, None),
        ("07:50", {}, None),
        ("08:45", {}, None),
    ],
)
def test_a_block_shortens_no_run_where_it_is_incredible_unwanted_or_overruled(
    leaves, fields, warning
):
    minutes, said = blocked(leaves, **fields)
    assert minutes["AB"] == 29
    assert "empty_runs_from_blocks" not in said
    assert said.get("blocks_outrun_estimates") == warning
