"""The bus profile, and what the router answers where it has no road."""

import numpy as np
import pytest

from solver.io.road_map import read_map, router
from solver.io.source import Source
from tests.maps import EAST, STREET, WEST, point, river_map

DIRECT, ROUND = 2, 14


def table(data, *places):
    return read_map(Source("map", data)).table(np.array([point(*place) for place in places]))


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({}, DIRECT, DIRECT),
        ({"highway": "busway"}, DIRECT, DIRECT),
        ({"access": "no", "bus": "yes"}, DIRECT, DIRECT),
        ({"motor_vehicle": "no", "psv": "designated"}, DIRECT, DIRECT),
        ({"motorcar": "no"}, DIRECT, DIRECT),
        ({"oneway": "yes"}, DIRECT, ROUND),
        ({"oneway": "yes", "oneway:bus": "no"}, DIRECT, DIRECT),
        ({"oneway": "yes", "busway:left": "opposite_lane"}, DIRECT, DIRECT),
        ({"bus": "no"}, ROUND, ROUND),
        ({"maxheight": "2.8"}, ROUND, ROUND),
        ({"maxweight": "7.5"}, ROUND, ROUND),
        ({"highway": "footway"}, ROUND, ROUND),
        ({"highway": "service", "service": "parking_aisle"}, ROUND, ROUND),
    ],
    ids=str,
)
def test_a_second_bridge_is_taken_where_a_bus_may(tags, there, back):
    km = table(river_map(([WEST, EAST], STREET | tags)), (-0.5, 0), (-0.5, 2)).km - 1
    assert [km[0, 1], km[1, 0]] == pytest.approx([there, back], rel=0.02)


def test_a_ferry_is_not_counted_on():
    ferry = [WEST, EAST], {"route": "ferry", "motor_vehicle": "yes", "duration": "00:02"}
    assert table(river_map(ferry), WEST, EAST).km[0, 1] == pytest.approx(ROUND, rel=0.02)


def test_the_way_to_the_road_counts_and_a_place_far_from_it_has_no_route():
    seconds, km = table(river_map(), (3, -0.2), (3, 0.1), (3, -0.6), (4000, 0))
    assert (km[0, 1], seconds[0, 1]) == pytest.approx((0.3, 72), rel=0.02)
    assert np.isnan(seconds[2:]).all()
    assert np.isnan(km[:, 2:]).all()


def test_an_island_is_on_the_map_but_has_no_route():
    seconds, km = table(river_map(([(20, 0), (21, 0)], STREET)), WEST, (20, 0))
    assert (np.isnan(seconds) == np.isnan(km)).all()
    assert np.isnan(seconds).tolist() == [[False, True], [True, False]]


def test_a_table_in_parts_and_single_routes_agree_with_the_whole_table(monkeypatch):
    road_map = read_map(Source("map", river_map()))
    points = np.array([point(km, 2 * (km % 2)) for km in range(5)])
    whole = np.array(road_map.table(points))
    monkeypatch.setattr(router, "_CELLS_PER_TABLE", 10)
    assert (np.array(road_map.table(points)) == whole).all()
    single = np.array(road_map.routes(points[:-1], points[1:]))
    assert single == pytest.approx(whole.diagonal(1, 1, 2))
