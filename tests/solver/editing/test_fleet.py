"""The reasons for a fleet's size, against planning each shifted timetable afresh."""

from itertools import permutations
from random import Random

import pytest

from solver.editing.editor import Editor
from solver.editing.edits import Edits
from solver.editing.fleet import explain_fleet
from tests.strategies import problem_of, tiny_job, trip

RUN, LAYOVER = 12, 2


def clock(minutes):
    return f"{minutes // 60:02}:{minutes % 60:02}"


def follows(one, other):
    return one[3] + LAYOVER + RUN * (one[2] != other[0]) <= other[1]


def fewest_buses(runs):
    """Kuhn's augmenting paths on every pair of trips."""
    before = {}

    def link(one, seen):
        for other in range(len(runs)):
            if other not in seen and follows(runs[one], runs[other]):
                seen.add(other)
                if other not in before or link(before[other], seen):
                    before[other] = one
                    return True
        return False

    return len(runs) - sum(link(one, set()) for one in range(len(runs)))


def with_shift(runs, at, minutes):
    origin, start, goal, end = runs[at]
    return [*runs[:at], (origin, start + minutes, goal, end + minutes), *runs[at + 1 :]]


@pytest.mark.parametrize("seed", range(25))
def test_the_forcing_trips_and_the_smallest_shift_are_those_of_trying_everything(seed):
    rng = Random(seed)
    starts = [rng.randint(400, 560) for _ in range(9)]
    runs = [(rng.choice("AB"), at, rng.choice("AB"), at + rng.randint(15, 50)) for at in starts]
    trips = [trip(f"{n}", a, clock(s), b, clock(e)) for n, (a, s, b, e) in enumerate(runs)]
    minutes = {("A", "B"): RUN, ("A", "D"): 20, ("B", "D"): 20}
    editor = Editor(
        problem_of(tiny_job(trips, minutes=minutes, rules={"min_layover_minutes": LAYOVER}))
    )
    a_bus_each = Edits(buses=[{"id": each["id"], "trips": [each["id"]]} for each in trips])
    days = editor.days_of(editor.vehicles(a_bus_each))
    (need,) = explain_fleet(editor.problem, editor.links, days)

    fewest, forcing = fewest_buses(runs), [runs[int(each.trip)] for each in need.trips]
    assert (need.vehicles, need.fewest, len(forcing)) == (len(runs), fewest, fewest)
    assert not any(follows(*pair) for pair in permutations(forcing, 2))
    shifts = ((at, m) for size in range(1, 31) for m in (size, -size) for at in range(len(runs)))
    least = next((m for at, m in shifts if fewest_buses(with_shift(runs, at, m)) < fewest), None)
    assert (need.shift and need.shift.minutes) == least
    if need.shift:
        assert fewest_buses(with_shift(runs, int(need.shift.trip), least)) == fewest - 1
