"""Tells an input's format from its content, whatever its name."""

from solver.io import limits
from solver.io.archive import Archive, is_zip
from solver.io.findings import Notices, refusal
from solver.io.gtfs.choice import choose_feed
from solver.io.gtfs.feed import Feed, find_feeds
from solver.io.source import Source
from solver.problem.reading import Reading


def check_size(source: Source) -> None:
    if len(source.data) > limits.MAX_UPLOAD_BYTES:
        raise limits.over_limit(source.name, "bytes", limits.MAX_UPLOAD_BYTES)
    if not source.data or source.data.isspace():
        raise refusal("empty_file", "the file is empty", source.name)


def feed_in(source: Source, reading: Reading, warnings: Notices) -> Feed | None:
    """The GTFS feed to read, if the source holds any."""
    feeds = find_feeds(Archive(source), reading.encoding, warnings) if is_zip(source) else []
    return choose_feed(feeds, reading) if feeds else None
