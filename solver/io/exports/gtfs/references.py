"""Keeps transfers, translations and attributions true of the trips that the plan adds or moves."""

from collections.abc import Container, Iterator, Mapping, Sequence

from solver.io.exports.gtfs.names import Names
from solver.io.exports.gtfs.planned import PlannedFeed
from solver.io.exports.gtfs.tables import Cells, Edit, Table
from solver.io.exports.gtfs.working import Working
from solver.io.findings import listed

_ENDS = ("from_trip_id", "to_trip_id")
_SAME_BUS = ("4", "5")
_OVERNIGHT_SECONDS = 12 * 3600


def reference_edits(plan: PlannedFeed) -> Iterator[Edit]:
    transfers, attributions, translations = (
        Table(plan.feed, f"{name}.txt") for name in ("transfers", "attributions", "translations")
    )
    yield from transfers.if_changed(list(_transfer_rows(plan, transfers)))
    rows, attribution_ids = _attribution_rows(plan, attributions)
    yield from attributions.if_changed(rows)
    yield from translations.if_changed(list(_translation_rows(plan, translations, attribution_ids)))


def _ids_of(plan: PlannedFeed, trip: str) -> list[str]:
    """What a trip of the user's feed is called in the export."""
    planned = [working.id for working in plan.by_source.get(trip, ())]
    return [trip, *planned] if plan.keeps_original(trip) else planned


def _translation_rows(
    plan: PlannedFeed, table: Table, attribution_ids: Mapping[str, list[str]]
) -> Iterator[Cells]:
    for cells in table:
        translated, record = table.get(cells, "table_name"), table.get(cells, "record_id")
        if translated in ("trips", "stop_times") and record in plan.by_source:
            names = _ids_of(plan, record)
        elif translated == "attributions" and record in attribution_ids:
            names = attribution_ids[record]
        else:
            if translated != "frequencies" or plan.keeps_original(record):
                yield cells
            continue
        yield from (table.changed(cells, {"record_id": name}) for name in names)


def _attribution_rows(plan: PlannedFeed, table: Table) -> tuple[list[Cells], dict[str, list[str]]]:
    """The rows, and for each planned trip's attribution its ids in the export."""
    names = Names(table.get(cells, "attribution_id") for cells in table)
    rows = []
    ids: dict[str, list[str]] = {}
    for cells in table:
        trip, own_id = table.get(cells, "trip_id"), table.get(cells, "attribution_id")
        if trip not in plan.by_source:
            rows.append(cells)
            continue
        for number, name in enumerate(_ids_of(plan, trip)):
            new_id = names.new(f"{own_id}-{name}") if own_id and number else own_id
            rows.append(table.changed(cells, {"trip_id": name, "attribution_id": new_id}))
            if own_id:
                ids.setdefault(own_id, []).append(new_id)
    return rows, ids


def _transfer_rows(plan: PlannedFeed, table: Table) -> Iterator[Cells]:
    broken = []
    running = _running_trips(plan) if table.columns else set()
    for cells in table:
        first, second = (table.get(cells, end) for end in _ENDS)
        if first not in plan.by_source and second not in plan.by_source:
            yield cells
            continue
        if plan.keeps_original(first) and plan.keeps_original(second):
            yield cells
        if [] in (plan.by_source.get(first), plan.by_source.get(second)):
            continue  # The plan withdraws one of the two.
        same_bus = table.get(cells, "transfer_type") in _SAME_BUS
        if same_bus and _leaves_the_block(plan, first, second, running):
            pairs = []
        else:
            pairs = _planned_pairs(plan, first, second, same_bus)
        if not pairs:
            broken.append(f"{first} to {second}")
        yield from (table.changed(cells, dict(zip(_ENDS, pair, strict=True))) for pair in pairs)
    if broken:
        plan.notes.append(
            f"Transfers that the plan does not keep are left out on its dates ({len(broken):,}): "
            f"{listed(broken, 3)}. To keep linked trips on one bus, set rules.in_seat_transfers."
        )


def _running_trips(plan: PlannedFeed) -> set[str]:
    """The trips of all routes that run on the planned date."""
    services = plan.services.calendar.services_on(plan.date)
    rows = plan.feed.rows("trips.txt", ("trip_id", "service_id"))
    return {trip for _, (trip, service) in rows if service in services}


def _leaves_the_block(plan: PlannedFeed, first: str, second: str, running: Container[str]) -> bool:
    """Whether a link puts an unplanned trip where the bus has a planned one before or after.

    At either end of the bus's day it stays, as it may lead to another service day.
    """
    if second in running and second not in plan.by_source:
        return all(working.next_id for working in _first_buses(plan, first))
    if first in running and first not in plan.by_source:
        return all(working.previous_id for working in _first_buses(plan, second))
    return False


def _planned_pairs(
    plan: PlannedFeed, first: str, second: str, same_bus: bool
) -> list[tuple[str, str]]:
    """The trips between which a transfer holds on the plan's dates."""
    arriving, leaving = (_first_buses(plan, trip) for trip in (first, second))
    if not (arriving and leaving):
        froms, tos = [w.id for w in arriving] or [first], [w.id for w in leaving] or [second]
        return [(one, other) for one in froms for other in tos]
    if leaving[-1].activity.end < arriving[0].activity.start - _OVERNIGHT_SECONDS:
        return _overnight_pairs(plan, first, second)
    if same_bus:
        # A link outranks block_id, so it stays only where the plan has one bus run both trips.
        followers = {working.id for working in plan.by_source[second]}
        return [(w.id, w.next_id) for w in plan.by_source[first] if w.next_id in followers]
    return [(working.id, _next_after(working, leaving).id) for working in arriving]


def _overnight_pairs(plan: PlannedFeed, first: str, second: str) -> list[tuple[str, str]]:
    """The second trip runs on the next service day, and either day may be one of the plan's."""
    froms = [_first_buses(plan, first)[-1].id, *[first] * plan.keeps_original(first)]
    tos = [_first_buses(plan, second)[0].id, *[second] * plan.keeps_original(second)]
    kept = plan.keeps_original(first) and plan.keeps_original(second)
    return [(a, b) for a in froms for b in tos if not (kept and (a, b) == (first, second))]


def _first_buses(plan: PlannedFeed, trip: str) -> list[Working]:
    return [working for working in plan.by_source.get(trip, ()) if working.rank == 0]


def _next_after(arriving: Working, leaving: Sequence[Working]) -> Working:
    """Of a frequency's departures, the first that starts once `arriving` has ended."""
    return next((w for w in leaving if w.activity.start >= arriving.activity.end), leaving[-1])
