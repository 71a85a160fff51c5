"""What of a feed is not planned, and how loudly that is said."""

import pytest

from solver.io.inspect import guess_kind, summarise
from solver.io.source import Source
from tests.input_files import feed, notices, read, refused, stop_times, trips_of, zipped


def later_trips(route, service, count, last="B {}:20:00"):
    names = [f"{service}{n}" for n in range(count)]
    calls = (stop_times(t, f"A {8 + n}:00:00", last.format(8 + n)) for n, t in enumerate(names))
    return {
        "trips": "".join(f"{route},{service},{name},,\n" for name in names),
        "stop_times": "".join(calls),
    }


def headlines(inputs):
    return [each.message for each in inputs.warnings if each.headline]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (later_trips("r1", "wk", 3, last="B"), "3 of 4 trips"),
        (later_trips("r1", "wk", 3, last="X {}:20:00"), "3 of 4 trips"),
        (later_trips("r9", "wk", 3), "3 of 4 trips"),
        (later_trips("r2", "wk", 3) | {"routes": "r2,c,2,bus\n"}, "3 of 4 trips"),
        (later_trips("r1", "lost", 3), "3 of the feed's 4 trips"),
    ],
)
def test_the_headline_says_how_many_trips_are_left_out(rows, words):
    (headline,) = headlines(read(feed(**rows)))
    assert headline.startswith(words)


def test_one_unfit_trip_among_many_is_a_plain_warning():
    rows = later_trips("r1", "wk", 60)
    inputs = read(feed(**rows | {"trips": rows["trips"] + "r1,wk,bare,,\n"}))
    assert "too_few_stops" in notices(inputs) and not headlines(inputs)


@pytest.mark.parametrize("reading", [{"route_types": [3, 715]}, {"lines": ["1", "Taxi"]}])
def test_call_taxis_are_planned_only_on_request(reading):
    data = feed(routes="r2,c,Taxi,715\n", **later_trips("r2", "wk", 1))
    assert list(trips_of(read(data))) == ["t1"]
    assert notices(read(data))["on_demand_routes"].examples == ("r2 (type 715)",)
    assert list(trips_of(read(data, reading=reading))) == ["t1", "wk0"]


def test_of_equal_feeds_a_job_must_name_one_but_the_zip_can_be_uploaded():
    both = zipped({"a.zip": feed(), "b.zip": feed()})
    assert "'a.zip', 'b.zip'" in refused(both).message
    assert list(trips_of(read(both, reading={"feed": "b.zip"}))) == ["t1"]
    assert guess_kind(Source("both.zip", both)) == "timetable"
    assert "several_feeds" in notices(summarise("timetable", Source("both.zip", both)))


def with_second_timetable(start, end, route="r1"):
    """The small feed's own service runs from 15 to 26 June."""
    calendar = f"new,1,1,1,1,1,0,0,{start},{end}\n"
    return feed(routes="r1b,c,1,3\nr2,c,2,3\n", calendar=calendar, **later_trips(route, "new", 1))


@pytest.mark.parametrize(("start", "route"), [(26, "r1"), (22, "r1"), (26, "r1b")])
def test_a_changeover_is_not_the_default_date_and_is_named_if_chosen(start, route):
    data = with_second_timetable(f"202606{start}", "20260831", route)
    assert str(read(data).date) == "2026-06-15"
    assert notices(read(data))["changeover_elsewhere"].examples == ("wk and new",)
    assert notices(read(data, date="2026-06-26"))["changeover_date"].headline


@pytest.mark.parametrize(
    ("start", "end", "route"),
    [
        ("20260618", "20260618", "r1"),
        ("20260618", "20260629", "r1"),
        ("20260618", "20260831", "r2"),
    ],
)
def test_extra_service_is_no_changeover(start, end, route):
    inputs = read(with_second_timetable(start, end, route))
    assert str(inputs.date) == "2026-06-18" and not inputs.warnings
