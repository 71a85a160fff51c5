"""What is said of a map before any router sees it. tests/roads has the rest."""

import bz2
import gzip
import sys

import pytest

from solver.errors import InputError
from solver.io import limits, road_map
from solver.io.archive import pack
from solver.io.inspect import guess_kind
from solver.io.road_map.extract import read_extract
from solver.io.source import Source
from tests.maps import river_map

XML = river_map()


def fault_of(data):
    with pytest.raises(InputError) as raised:
        road_map.read_map(Source("town.osm", data))
    (fault,) = raised.value.faults
    assert fault.file == "town.osm"
    return fault


@pytest.mark.parametrize("packed", [bytes, gzip.compress, bz2.compress])
@pytest.mark.parametrize(
    "data", [XML, b"\xef\xbb\xbf" + XML, XML.replace(b"<osm", b"<!-- a > b -->\r\n<osm")]
)
def test_a_map_is_told_from_its_content_and_unpacked(data, packed):
    source = Source("trips.csv", packed(data))
    assert (guess_kind(source), read_extract(source).data) == ("map", data)


@pytest.mark.parametrize(
    "data", [b"", b"from,to\n", b"<html><body>Not found", b"<osmChange>", pack({"a.osm": XML})]
)
def test_another_file_is_refused(data):
    assert fault_of(data).code == "not_a_map"


@pytest.mark.parametrize("packed", [gzip.compress, bz2.compress])
def test_a_download_that_was_cut_short_is_refused(packed):
    assert fault_of(packed(XML)[:-20]).code == "unreadable_map"


@pytest.mark.parametrize("packed", [bytes, gzip.compress])
def test_the_size_limit_holds_for_the_unpacked_map(packed, monkeypatch):
    monkeypatch.setattr(limits, "MAX_MAP_BYTES", len(XML) - 1)
    assert f"limit of {len(XML) - 1:,} bytes" in fault_of(packed(XML)).message


def test_without_the_extra_the_error_says_how_to_get_it_and_on_which_python(monkeypatch):
    monkeypatch.setitem(sys.modules, "osrm", None)
    fault = fault_of(XML)
    assert fault.code == "missing_extra"
    assert 'pip install ".[roads]"' in fault.message
    assert ("needs Python 3.12" in fault.message) == (sys.version_info < (3, 12))
