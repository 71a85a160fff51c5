"""The operator's own duties, beside the plan's."""

from tests.crews import crew_job, planned, shuttle

TRIPS = shuttle("7", 360, 4)


def today(*duties, kind=None, **crew):
    rows = [{"duty": duty, "trip": f"7-{nth}", **more} for nth, duty, more in duties]
    return planned(crew_job(TRIPS, kind or {}, job={"duties": rows}, **crew))


def whole_trips(names):
    return [(nth, name, {}) for nth, name in enumerate(names)]


def test_a_driver_takes_over_where_the_trip_before_arrives():
    found = today(*whole_trips("aabb")).current_duties
    pieces = [(p.vehicle, p.origin, str(p.start)) for duty in found.duties for p in duty.pieces]
    assert pieces == [("7", "Yard", "05:50:00"), ("7", "A", "07:50:00")]
    assert (found.cost, found.legal_count, found.violations) == (100 + 30 * 4.5, 2, ())


def test_a_relief_on_the_way_is_read_and_checked_against_the_relief_points():
    duties = *whole_trips("aaab"), (2, "b", {"from": "M", "start": "08:25"})
    found = today(*duties).current_duties
    assert (found.duties[1].pieces[0].origin, str(found.duties[1].pieces[0].start)) == (
        "M",
        "08:25:00",
    )
    assert [(each.code, each.count) for each in found.violations] == [("relief", 2)]
    assert today(*duties, relief_points=[{"station": "M"}]).current_duties.legal_count == 2


def test_a_broken_rule_is_listed_and_stops_nothing():
    result = today(*whole_trips("aaaa"), kind={"max_spread_minutes": 200})
    assert [(each.code, each.examples) for each in result.current_duties.violations] == [
        ("spread", ("duty a",))
    ]
    assert len(result.duties) == 2


def test_duties_that_leave_a_trip_out_are_not_priced():
    result = today(*whole_trips("aab"))
    assert result.current_duties is None
    assert [w.examples for w in result.warnings if w.code == "incomplete_duties"] == [("7-3",)]
