"""A plan that is much harder to run than today's blocks says so in its headline."""

import pytest

from solver.schedule.pricing import baseline
from solver.schedule.result import Current
from tests.days import day, result_of
from tests.strategies import problem_of, tiny_job, trip

LINES = {"a": "1", "b": "2", "c": "1", "d": "2", "e": "1", "f": "2"}
TRIPS = [trip(t, "A", f"{8 + n}:00", "A", f"{8 + n}:30", LINES[t]) for n, t in enumerate(LINES)]


@pytest.mark.parametrize(
    ("routes", "said"),
    [(["D a b c d e f D"], ["5 line changes (today 0)"]), (["D a b c d e D", "D f D"], [])],
)
def test_only_a_large_rise_is_a_headline(routes, said):
    problem = problem_of(tiny_job(TRIPS))
    today = baseline(problem, [day(problem, "D a c e D"), day(problem, "D b d f D")])
    current = Current(**dict(today), block_count=2, violations=())
    headlines = [n for n in result_of(problem, *routes, current=current).warnings if n.headline]
    assert len(headlines) == len(said)
    for notice, words in zip(headlines, said, strict=True):
        assert words in notice.message
        assert "like_today" in notice.message
