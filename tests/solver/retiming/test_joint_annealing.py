"""Annealing the shifts while the LP keeps choosing the options again."""

from dataclasses import replace

import numpy as np

from solver.retiming.annealing import Annealer
from solver.retiming.domain import shift_domain
from solver.retiming.joint_annealing import JointAnnealing
from solver.search.first_plan import plan_for
from tests.towns import search_of, solved_lp, town_job


def cooled(search, deadline):
    domain, told = shift_domain(search.problem, search.instance), []
    joint = JointAnnealing(search, domain, Annealer(search), deadline)
    best = joint.run(domain.unmoved, 20 * search.instance.scale, 0.6, told.append)
    return domain, joint, best, told


def town():
    job = town_job(lines=3, hours=5, model="mv-st", retiming={"max_shift_minutes": 5})
    return replace(search_of(job), cores=2)


def test_a_small_job_ends_by_count_below_the_lp_of_the_unmoved_timetable():
    search = town()
    domain, joint, best, told = cooled(search, search.deadline)
    assert joint.cooling.complete
    assert domain.allows(best.shifts)
    assert best.objective < 0.995 * solved_lp(search).estimate
    assert (np.diff([fitted.objective for fitted in told]) < 0).all()
    plan = plan_for(search.instance, domain.moved(best.chosen, best.shifts))
    assert 0.998 * best.objective <= plan.cost <= 1.05 * best.objective


def test_an_lp_that_the_time_did_not_suffice_for_counts_for_nothing():
    search = town()
    _, joint, best, told = cooled(search, search.deadline.within(0))
    assert (best, told, joint.cooling.complete) == (None, [], False)
