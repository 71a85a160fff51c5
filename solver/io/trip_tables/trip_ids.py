"""Gives each trip an id that no other has, as tables often number their trips from the start."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from solver.io.findings import Findings
from solver.io.trip_tables.columns import PLACE, SECTION, TripTable


def trip_ids(
    tables: Sequence[TripTable], has_one_sheet: bool, findings: Findings
) -> list[list[str | None]]:
    """For each table. An id is as written; else with its line before it; else the trip's place."""
    written = [_written(each, findings) for each in tables]
    names_given = list(chain.from_iterable(written))
    if all(names_given) and len(set(names_given)) == len(names_given):
        return written
    places = [
        [
            place if has_one_sheet else f"{each.sheet.name}/{place}"
            for place in each.table.raw(PLACE.name)
        ]
        for each in tables
    ]
    with_lines = [
        [
            name and f"{line}/{name}"
            for name, line in zip(names, each.table.raw("line"), strict=True)
        ]
        for names, each in zip(written, tables, strict=True)
    ]
    ids = [
        [
            name or (cell if each.is_grid or "id" not in each.table else None)
            for name, cell in zip(own, cells, strict=True)
        ]
        for each, own, cells in zip(tables, written, places, strict=True)
    ]
    alternatives: tuple[Sequence[Sequence[str | None]], ...] = (with_lines, places)
    for others in alternatives:
        uses = Counter(name for own in ids for name in own)
        for own, instead in zip(ids, others, strict=True):
            for at, name in enumerate(own):
                if name and uses[name] > 1:
                    own[at] = instead[at] or name
    renamed = (
        f"{name} as {own}"
        for names, given in zip(written, ids, strict=True)
        for name, own in zip(names, given, strict=True)
        if name and name != own
    )
    message = "Trips of several tables share these numbers, and are renamed to tell them apart"
    findings.assumptions.add_any("trips_renamed", message, renamed)
    return ids


def _written(found: TripTable, findings: Findings) -> list[str | None]:
    """Within one section of a list, a repeated id is a mistake."""
    table = found.table
    if "id" not in table:
        message = "Trips without ids are named after their place in the table"
        findings.assumptions.add("trip_ids_from_rows", message)
    ids = table.texts("id")
    if not found.is_grid:
        first: dict[tuple[str | None, str], int] = {}
        faults = (
            (at, f"row {table.rows[first[key]]} gives this id to another trip; give each its own")
            for at, key in enumerate(zip(ids, table.raw(SECTION.name), strict=True))
            if key[0] and first.setdefault(key, at) != at
        )
        table.refuse("id", faults)
    return ids
