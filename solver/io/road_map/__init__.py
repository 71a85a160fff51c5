"""An OpenStreetMap extract as a road map for buses. Routing needs the optional extra `roads`."""

import sys
from importlib.util import find_spec

from solver.io.findings import refusal
from solver.io.road_map.extract import read_extract
from solver.io.source import Source
from solver.problem.road_map import RoadMap

_PACKAGES = ("filelock", "osrm", "platformdirs")


def read_map(source: Source) -> RoadMap:
    """The first reading of a map builds its graph. Later ones find that in the cache."""
    extract = read_extract(source)
    if not all(map(find_spec, _PACKAGES)):
        raise refusal("missing_extra", _how_to_install(), source.name)
    from solver.io.road_map.router import Router

    return Router(extract)


def _how_to_install() -> str:
    message = "a road map needs Omloop's optional extra `roads`"
    command = 'run `pip install ".[roads]"` in Omloop\'s folder'
    if sys.version_info >= (3, 12):
        return f"{message}. To install it, {command}. Or plan without the map"
    return (
        f"{message}, which needs Python 3.12 or later, and this is Python "
        f"{sys.version_info.major}.{sys.version_info.minor}. With a newer Python, {command}. Or "
        "plan without the map"
    )
