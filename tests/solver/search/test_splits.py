"""Choosing which trips are split over several vehicles."""

import numpy as np

from solver.network.choices import split_kinds
from solver.relaxation.rounding import PenaltyRounding
from tests.strategies import bus, tiny_job, trip
from tests.towns import search_of, solved_lp, town_job

TYPES = [bus("small", 20, fixed_cost=40), bus("large", 50), bus("huge", 90, fixed_cost=300)]
FULL = [trip("a", "A", "07:00", "B", "07:30", passengers=40)]


def test_options_with_one_vehicle_are_of_one_kind():
    search = search_of(tiny_job(FULL, TYPES, model="mv-st"))
    assert search.options.count.sum() == 4  # Two small buses, a large one or a huge one.
    assert split_kinds(search.options).tolist() == [0, 1, 1]
    assert search.has_splits_to_choose
    assert not search_of(tiny_job(FULL, TYPES, model="sv-mt")).has_splits_to_choose


def test_rounding_by_kinds_decides_the_splits():
    search = search_of(town_job(lines=6, hours=8, model="mv-mt"))
    rounding = PenaltyRounding(
        solved_lp(search), np.random.default_rng(0), split_kinds(search.options)
    )
    assert rounding.fractionality.max() > 0.2
    rounding.run(300, 8, lambda: False)
    assert rounding.is_whole
