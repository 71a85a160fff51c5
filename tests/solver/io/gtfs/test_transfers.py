"""Between which lines a timed transfer holds."""

import pytest

from tests.input_files import feed, notices, read, stop_times

HEADER = "from_stop_id,to_stop_id,from_route_id,to_route_id,from_trip_id,to_trip_id,transfer_type\n"


def at_hub(rows, header=HEADER, **fields):
    """Lines a and b call at platform H1 of station H, c at H2, and a tram at H3."""
    platforms = {"a": "H1", "b": "H1", "c": "H2", "tram": "H3"}
    data = feed(
        stops="H,Hub,52.2,5,\nH1,,,,H\nH2,,,,H\nH3,,,,H\n",
        routes="a,c,a,3\nb,c,b,3\nc,c,c,3\ntram,c,T,0\n",
        trips="".join(f"{line},wk,{line}1,,\n" for line in platforms),
        stop_times="".join(
            stop_times(f"{line}1", "A 8:00:00", f"{stop} 8:30:00", "B 9:00:00")
            for line, stop in platforms.items()
        ),
        transfers=header + rows,
    )
    return read(data, **fields)


def pairs(rows):
    timed = at_hub(rows).timetable.timed_transfers
    return {(each.from_line or "*") + (each.to_line or "*") for each in timed}


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("H,H,,,,,1", {"**"}),
        ("H1,H2,,,,,1", {"ac", "bc"}),
        ("H2,H,,,,,1", {"c*"}),
        ("H2,H2,a,c,,,1", {"ac"}),
        ("H1,H3,,,,,1", set()),
    ],
)
def test_a_row_holds_for_the_lines_at_its_own_stops(row, expected):
    assert pairs(f"{row}\n") == expected


@pytest.mark.parametrize(
    ("timed", "other", "expected"),
    [
        ("H1,H2,,,,,1", "H1,H2,a,,,,3", {"bc"}),
        ("H1,H2,,,,,1", "H,H,b,c,,,2", {"ac"}),
        ("H,H,,c,,,1", "H1,H2,a,c,,,", {"bc", "cc"}),
        ("H1,H2,,,a1,,1", "H1,H2,,c,a1,,0", set()),
        ("H1,H2,,,a1,,1", "H1,H2,a,c,,,3", {"ac"}),
        ("H1,H2,a,c,,,1", "H1,H2,a,,,,3", {"ac"}),
        ("H1,H2,a,c,,,1", "H2,H1,a,c,a1,c1,3", {"ac"}),
    ],
)
def test_only_a_more_specific_row_takes_over(timed, other, expected):
    assert pairs(f"{timed}\n{other}\n") == expected


@pytest.mark.parametrize("row", ["H3,H1,,,,,1", "H1,H,,tram,,,1", "H,H1,,,tram1,,1"])
def test_a_line_that_may_move_away_from_an_unplanned_route_is_named(row):
    code = "unprotected_timed_transfers"
    assert notices(at_hub(f"{row}\n", retiming={"fixed_lines": ["b"]}))[code].examples == ("a",)
    assert code not in notices(at_hub(f"{row}\n"))


@pytest.mark.parametrize(("cell", "minutes"), [("90", 1.5), ("", 0), ("soon", 0), ("999999", 0)])
def test_a_timed_row_carries_its_least_time(cell, minutes):
    header = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\n"
    result = at_hub(f"H,H,1,{cell}\n", header)
    assert [each.min_minutes for each in result.timetable.timed_transfers] == [minutes]
    assert ("unreadable_transfer_time" in notices(result)) == (cell in ("soon", "999999"))
