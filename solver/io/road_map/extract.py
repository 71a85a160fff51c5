"""Tells an OpenStreetMap extract from its content, and unpacks one that is compressed."""

import bz2
import gzip
import io
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from solver.errors import InputError
from solver.io import limits
from solver.io.findings import refusal
from solver.io.source import Source

MapFormat = Literal["pbf", "xml"]

_PBF = re.compile(rb"\0\0..\x0a\x09OSMHeader", re.DOTALL)
_XML = re.compile(rb"(\xef\xbb\xbf)?\s*(?>(<!--.*?-->|<[?!][^>]*>)\s*)*<osm[\s>]", re.DOTALL)
_OPENERS: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
}
_HEAD_BYTES = 4096


@dataclass(frozen=True)
class Extract:
    name: str
    format: MapFormat
    data: bytes


def is_map(source: Source) -> bool:
    try:
        return _format(_unpacked(source, _HEAD_BYTES)) is not None
    except InputError:
        return False


def read_extract(source: Source) -> Extract:
    data = _unpacked(source, limits.MAX_MAP_BYTES + 1)
    if len(data) > limits.MAX_MAP_BYTES:
        advice = "take an extract of the network's own area, as .osm.pbf"
        raise limits.over_limit(source.name, "bytes for a map", limits.MAX_MAP_BYTES, advice)
    format = _format(data[:_HEAD_BYTES])
    if format is None:
        message = (
            "this is not an OpenStreetMap extract. Give one file, as .osm.pbf or .osm, and not in "
            "a zip"
        )
        raise refusal("not_a_map", message, source.name)
    return Extract(source.name, format, data)


def _format(head: bytes) -> MapFormat | None:
    return "pbf" if _PBF.match(head) else "xml" if _XML.match(head) else None


def _unpacked(source: Source, most_bytes: int) -> bytes:
    for magic, opener in _OPENERS.items():
        if source.data.startswith(magic):
            try:
                with opener(io.BytesIO(source.data)) as file:
                    return file.read(most_bytes)
            except (EOFError, OSError, zlib.error):
                raise damaged(source.name, "it cannot be unpacked") from None
    return source.data[:most_bytes]


def damaged(name: str, reason: str) -> InputError:
    message = f"the map is damaged or cut short, so download it again ({reason})"
    return refusal("unreadable_map", message, name)
