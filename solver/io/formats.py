"""Tells an input's format from its content, whatever its name."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from solver.io import limits
from solver.io.archive import Archive, is_zip
from solver.io.findings import Notices, refusal
from solver.io.gtfs.choice import choose_feed
from solver.io.gtfs.feed import Feed, find_feeds
from solver.io.netex import reader as netex
from solver.io.netex.xml import begins_netex
from solver.io.source import Source
from solver.io.translation.builder import TranslatedFeed, Translation
from solver.io.translation.parts import Part, all_parts, opening_text
from solver.io.vdv import reader as vdv
from solver.io.vdv.delivery import begins_vdv
from solver.problem.reading import Reading


@dataclass(frozen=True)
class NetworkFormat:
    """A format of whole networks. It is read, checked and exported by way of a GTFS feed.

    `begins` tells one of its files from the opening text.
    """

    begins: Callable[[str], bool]
    translate: Callable[[Sequence[Part], Reading], Translation]


VDV_452 = NetworkFormat(begins_vdv, lambda parts, reading: vdv.translate_vdv(parts, reading))
NETEX = NetworkFormat(begins_netex, lambda parts, reading: netex.translate_netex(parts, reading))
NETWORK_FORMATS = (VDV_452, NETEX)

# A job reads its file for each day and each export. The translation lives as long as the file.
_translations: WeakKeyDictionary[Source, dict[object, Translation | None]] = WeakKeyDictionary()


def check_size(source: Source) -> None:
    if len(source.data) > limits.MAX_UPLOAD_BYTES:
        raise limits.over_limit(source.name, "bytes", limits.MAX_UPLOAD_BYTES)
    if not source.data or source.data.isspace():
        raise refusal("empty_file", "the file is empty", source.name)


def feed_in(source: Source, reading: Reading, warnings: Notices) -> Feed | None:
    """The GTFS feed that the source holds, or that it translates to, if any."""
    feeds = find_feeds(Archive(source), reading.encoding, warnings) if is_zip(source) else []
    if feeds:
        return choose_feed(feeds, reading)
    known = _translations.setdefault(source, {})
    options = reading.encoding, reading.feed, reading.time_zone
    if options not in known:
        found = parts_by_format(source)
        known[options] = found[0].translate(found[1], reading) if found else None
    translation = known[options]
    return TranslatedFeed(translation, warnings) if translation else None


def parts_by_format(source: Source) -> tuple[NetworkFormat, list[Part]] | None:
    """The first of `NETWORK_FORMATS` that the source has files of, and those files."""
    openings = [(part, opening_text(part.head())) for part in all_parts(source)]
    for format in NETWORK_FORMATS:
        if parts := [part for part, text in openings if format.begins(text)]:
            return format, parts
    return None
