"""The coolings' temperatures and counts, the schedule, and the surrogate under fleet limits."""

import time

import numpy as np
import pytest

from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.problem.rules import Limits
from solver.retiming.annealing import Annealer
from solver.retiming.cooling import CoolingSchedule
from solver.retiming.domain import shift_domain
from solver.retiming.surrogate import surrogate_chain
from solver.search.state import Incumbent, Search, Status
from solver.threads import Deadline
from tests.strategies import problem_of, tiny_job, trip

TRIPS = [
    trip("a", "A", "08:00:00", "B", "08:30:00", line="1"),
    trip("b", "B", "08:27:00", "A", "08:57:00", line="2"),
]


class Recorded(Status):
    def __init__(self):
        self.figures = []

    def set(self, phase, **figures):
        self.figures.append(figures)


def started(job, **limits):
    problem, never = problem_of(job), Deadline(time.monotonic() + 1e6)
    instance = build_instance(problem)
    options = list_options(problem, "sv-ft")
    domain = shift_domain(problem, instance)
    search = Search(
        problem, instance, options, Limits(**limits), 1, never, Recorded(), Incumbent(0)
    )
    return search, surrogate_chain(instance, domain, options, domain.unmoved, never)


def test_the_paper_cools_from_5000_cents_to_1_in_848_steps():
    search, chain = started(tiny_job(TRIPS, retiming={}))
    assert Annealer(search).paper(chain, search.deadline, lambda _: None).complete
    cents = [100 * figures["temperature"] for figures in search.status.figures]
    assert cents == pytest.approx(5000 * 0.99 ** np.arange(848))


def test_the_annealing_cools_over_its_iterations_and_reports_as_it_goes():
    search, chain = started(tiny_job(TRIPS, retiming={}), iterations=999)
    reported = []
    cooled = Annealer(search).anneal(chain, search.deadline, reported.append)
    first, *_, last = search.status.figures
    assert (last["iteration"], last["current_cost"]) == (999, pytest.approx(180, abs=1))
    assert last["moves_per_second"] > 0
    assert first["temperature"] > 10 * last["temperature"]
    assert reported
    assert cooled.shifts[1] - cooled.shifts[0] == 3


def test_a_counted_cooling_heeds_the_clock_only_when_it_would_end_hot(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("solver.clock.now", lambda: now[0])
    cooling = CoolingSchedule(Deadline(100), 1000, counted=True)
    now[0], cooling.done = 50, 100
    assert cooling.progress() == 0.1
    now[0] = 80
    assert cooling.progress() == 0.8
    cooling.done = 1000
    assert not cooling.complete


def test_surcharges_steer_the_surrogate_to_the_depot_that_has_room():
    depots = [{"id": "Near", "capacity": 0}, {"id": "Far"}]
    minutes = {("Far", "A"): 19, ("Far", "B"): 19}
    search, chain = started(tiny_job(TRIPS, depots=depots, minutes=minutes, retiming={}))
    assert chain.fleet.tolist() == [0, 2]
    assert chain.cost / search.instance.scale == 2 * (100 + 30 + 38)
