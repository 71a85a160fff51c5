"""Notes on what an exported feed keeps as it was given, though it is wrong or out of date."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from solver.errors import InputError
from solver.io.findings import listed
from solver.io.gtfs.feed import Feed

_FORBIDDEN = re.compile(r"[\t\r\n]")
_DEFINED_IDS = {
    "agency.txt": ("agency_id",),
    "routes.txt": ("route_id",),
    "stops.txt": ("stop_id",),
    "trips.txt": ("trip_id", "service_id", "shape_id"),
}
_CREW_COLUMN = re.compile(r"(duty|run|piece)(_.*)?")


def broken_id_notes(feed: Feed) -> Iterator[str]:
    return line_break_notes(
        cell
        for file, columns in _DEFINED_IDS.items()
        for _, cells in feed.optional_rows(file, columns)
        for cell in cells
    )


def line_break_notes(ids: Iterable[str]) -> Iterator[str]:
    if broken := dict.fromkeys(filter(_FORBIDDEN.search, ids)):
        yield (
            "These ids hold a line break or a tab, which GTFS forbids, so other programs may "
            f"refuse the feed. Rename them and plan again: {listed(broken, 3)}."
        )


def old_work_notes(feed: Feed) -> Iterator[str]:
    """Of the columns outside GTFS that hold today's duties, or today's blocks in another file."""
    stale = []
    for file in (file for file in feed.paths if file.endswith(".txt")):
        # What is not a table, such as a licence, has no columns.
        with suppress(InputError):
            stale += [
                f"{column} in {file}"
                for column in next(feed.table(file), (0, []))[1]
                if (_CREW_COLUMN.fullmatch(column) if file == "trips.txt" else column == "block_id")
            ]
    if stale:
        yield f"These columns are kept, but belong to the blocks before the plan: {listed(stale)}."
