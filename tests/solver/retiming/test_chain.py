"""The warm flow against cold solves, and the moves against the rules."""

import random

import numpy as np
import pytest

from solver.network.choices import nearest_to_today
from solver.network.instance import build_instance
from solver.network.plan import legs_of, route
from solver.network.variants import options_of
from solver.retiming import graph
from solver.retiming.chain import Chain
from solver.retiming.domain import shift_domain
from solver.retiming.moves import PAPER_MINUTES, mixed_moves, paper_moves
from tests import oracle
from tests.block_rules import town_with_blocks
from tests.strategies import problem_of, random_job


class Timetable:
    """A random choice of a job's options, with its chain and a way to price it cold."""

    def __init__(self, job, rng, nearest=False):
        self.problem = problem = problem_of(job)
        self.instance = instance = build_instance(problem).any_depot
        self.domain = shift_domain(problem, instance)
        options = options_of(problem, problem.model, instance.links.roles)
        _, first, count = np.unique(options.trip, return_index=True, return_counts=True)
        picked = nearest_to_today(instance, options) if nearest else first + rng.integers(count)
        self.chosen = options[picked]
        built = graph.build_graph(instance, self.domain, legs_of(instance, self.chosen))
        self.chain = Chain(built, self.domain, self.domain.unmoved)

    def cold_cost(self, shifts):
        plan = route(self.instance, legs_of(self.instance, self.domain.moved(self.chosen, shifts)))
        return plan and plan.cost

    def assert_exact(self):
        cold = self.cold_cost(self.chain.shifts)
        assert self.chain.cost == cold if cold else self.chain.cost >= graph.STRANDED


def roomy_job(seed, **settings):
    job = random_job(random.Random(seed), limits=False, retiming=True, **settings)
    job["rules"]["max_vehicles_per_trip"] = 5
    return job


def by_line(domain, shifts):
    return {line: shift for ids, shift in zip(domain.lines, shifts, strict=True) for line in ids}


@pytest.mark.parametrize("seed", range(60))
def test_the_warm_cost_equals_a_cold_solve_after_any_moves(seed):
    job, rng = roomy_job(seed, max_trips=40), np.random.default_rng(seed)
    job["retiming"] = {"max_shift_minutes": [3, 10, 45][seed % 3], "timed_transfers": False}
    job["timetable"]["in_seat_transfers"] = job["timetable"]["in_seat_transfers"][: seed % 2]
    timetable = Timetable(job, rng)
    timetable.assert_exact()
    for temperature in (100, 0, 10, 1) if len(timetable.domain.movable) else ():
        scaled = temperature * timetable.instance.scale
        timetable.chain.walk(mixed_moves(timetable.chain, rng, scaled, 15))
        timetable.assert_exact()


@pytest.mark.parametrize("model", ["sv-ft", "mv-st"])
def test_the_warm_cost_stays_exact_with_groups_penalties_and_locks(model):
    rules = {"line_change_cost": 4, "pull_out_cost": 9, "link_change_cost": 2}
    rules |= {"preferred_layover_minutes": 6.5, "short_layover_cost_per_minute": 1.5}
    rules |= {"line_groups": [["L0", "L1"]]}
    job = town_with_blocks(model=model, rules=rules, retiming={}, locks={"blocks": ["L2-0"]})
    rng = np.random.default_rng(0)
    timetable = Timetable(job, rng, nearest=True)
    for temperature in (100, 10, 10, 1):
        scaled = temperature * timetable.instance.scale
        timetable.chain.walk(mixed_moves(timetable.chain, rng, scaled, 25))
        assert timetable.chain.cost == timetable.cold_cost(timetable.chain.shifts)
    assert timetable.chain.shifts.any()


def test_a_day_of_real_size_stays_exact_through_accepted_and_rejected_moves(weekday):
    rng = np.random.default_rng(0)
    timetable = Timetable(weekday | {"model": "sv-mt"}, rng)
    chain = timetable.chain
    for _ in range(8):
        chain.walk(mixed_moves(chain, rng, 30 * timetable.instance.scale, 40))
        timetable.assert_exact()
    assert 10 < chain.accepted < chain.priced - 10


def test_a_long_walk_stays_exact_and_its_prices_do_not_drift_away(weekday):
    rng = np.random.default_rng(0)
    timetable = Timetable(weekday, rng)
    chain, highest = timetable.chain, []
    for _ in range(12):
        chain.walk(mixed_moves(chain, rng, 1000 * timetable.instance.scale, 250))
        timetable.assert_exact()
        highest.append(abs(chain._flow.nodes["price"]).max())
    assert highest[-1] < 2 * highest[0]


def test_a_move_is_accepted_exactly_when_it_adds_at_most_its_tolerance(weekday):
    timetable = Timetable(weekday, np.random.default_rng(0))
    chain, domain = timetable.chain, timetable.domain
    for group in domain.movable[:8]:
        before, shifts = chain.shifts, domain.dragged(chain.shifts, group, domain.high[group])
        objective = timetable.cold_cost(shifts) + np.abs(shifts).sum()
        assert chain.price(shifts) == objective
        assert not chain.move_to(shifts, objective - 1)
        assert np.array_equal(chain.shifts, before)
        assert chain.move_to(shifts, objective)


def test_a_fork_goes_its_own_way(weekday):
    rng = np.random.default_rng(0)
    timetable = Timetable(weekday, rng)
    fork = timetable.chain.fork()
    fork.walk(mixed_moves(fork, rng, 1000 * timetable.instance.scale, 20))
    assert fork.shifts.any()
    assert not timetable.chain.shifts.any()
    timetable.chain.walk(mixed_moves(timetable.chain, rng, 0, 20))
    timetable.assert_exact()


def test_too_many_links_are_cut_to_a_price_that_is_never_too_low(weekday, monkeypatch):
    whole = Timetable(weekday, np.random.default_rng(0))
    most = len(whole.chain.graph.links) // 20
    monkeypatch.setattr(graph, "MAX_LINKS", most)
    cut = Timetable(weekday, np.random.default_rng(0))
    assert 0 < len(cut.chain.graph.links) <= 2 * most
    assert whole.chain.cost <= cut.chain.cost


@pytest.mark.parametrize("seed", range(40))
def test_moves_reach_every_permitted_timetable_and_no_other(seed):
    rng = np.random.default_rng(seed)
    timetable = Timetable(roomy_job(seed, max_trips=10), rng)
    chain, domain = timetable.chain, timetable.domain
    permitted = {frozenset(each.items()) for each in oracle.permitted_shifts(timetable.problem)}
    seen = {frozenset(by_line(domain, chain.shifts).items())}
    for _ in range(3000):
        if seen >= permitted:
            break
        chain.walk(mixed_moves(chain, rng, 2.0**56, 1))
        seen.add(frozenset(by_line(domain, chain.shifts).items()))
    for _ in range(20 * bool(len(domain.movable))):
        chain.walk(paper_moves(domain, rng, np.full(1, 2.0**56)))
        seen.add(frozenset(by_line(domain, chain.shifts).items()))
    assert seen == permitted


def test_the_papers_move_takes_one_line_one_of_its_steps(weekday):
    rng = np.random.default_rng(0)
    timetable = Timetable(weekday | {"retiming": {"timed_transfers": False}}, rng)
    steps = set()
    for _ in range(150):
        before = timetable.chain.shifts
        timetable.chain.walk(paper_moves(timetable.domain, rng, np.full(1, 2.0**56)))
        change = timetable.chain.shifts - before
        assert np.count_nonzero(change) <= 1
        steps.add(abs(change.sum()))
    assert steps == {0, *PAPER_MINUTES}
