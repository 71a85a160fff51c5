"""Building a map's graph, and keeping it."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solver.errors import InputError
from solver.io.road_map import graph, read_map
from solver.io.source import Source
from tests.maps import EAST, STREET, WEST, osm_xml, point, river_map
from tests.shared import SHARED, needs_shared


def km_across(data):
    return round(read_map(Source("m", data)).table(np.array([point(*WEST), point(*EAST)])).km[0, 1])


@pytest.fixture
def builds(monkeypatch):
    built, build = [], graph._build
    monkeypatch.setattr(graph, "_build", lambda *given: built.append(build(*given)))
    return built


def test_a_map_is_built_once_even_by_plans_that_start_together(builds):
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(km_across, [river_map()] * 4)) == [14] * 4
    assert len(builds) == 1
    assert km_across(river_map(([WEST, EAST], STREET))) == 2


def test_the_graph_that_was_used_longest_ago_makes_room(builds, cache, monkeypatch):
    monkeypatch.setattr(graph, "MAX_CACHED_GRAPHS", 2)
    first, second, third = (river_map() + b" " * count for count in range(3))
    for data in (first, second, first, third, first):
        km_across(data)
    assert (len(builds), len(list(cache.glob("*/")))) == (3, 2)


def test_what_a_killed_build_left_is_cleared_away(cache):
    km_across(river_map())
    (folder,) = cache.glob("*/")
    for file in (folder / "finished", folder / "map.osrm.mldgr"):
        file.unlink()
    folder.with_suffix(".scratch").mkdir()
    assert km_across(river_map()) == 14
    assert list(cache.glob("*/")) == [folder]


def test_a_map_works_where_no_cache_can_be_written(cache):
    cache.parent.write_text("a file")
    assert km_across(river_map()) == 14


def code_of(data):
    with pytest.raises(InputError) as raised:
        km_across(data)
    return raised.value.faults[0].code


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (river_map()[:-30], "unreadable_map"),
        (river_map().replace(b'lat="', b'lat="x'), "map_not_built"),
        (osm_xml(), "no_roads"),
        (osm_xml(([WEST, EAST], {"highway": "footway"})), "no_roads"),
    ],
    ids=["cut short", "bad number", "empty", "only a path"],
)
def test_a_useless_map_is_refused_and_leaves_no_graph(data, code, cache):
    assert code_of(data) == code
    assert list(cache.glob("*/")) == []


@needs_shared
def test_a_binary_map_that_was_cut_short_is_refused():
    assert code_of((SHARED / "operators/porto.osm.pbf").read_bytes()[:50_000]) == "unreadable_map"
