"""A result as flat tables: its blocks, trips, shifts and notices."""

import codecs
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache

from solver.io.exports.archive import csv_bytes
from solver.io.formulas import guarded
from solver.problem.fields import Clock
from solver.schedule.energy import charges_with_flow
from solver.schedule.result import Result

Cell = str | float | None
"""Text, a number, a `Clock` or nothing."""


@dataclass(frozen=True)
class Listing:
    header: tuple[str, ...]
    rows: list[tuple[Cell, ...]]


def listing(header: str, rows: Iterable[tuple[Cell, ...]]) -> Listing:
    return Listing(tuple(header.split()), list(rows))


def blocks(result: Result) -> Listing:
    """A row per activity, in each vehicle's order."""
    header = (
        "vehicle vehicle_type sequence kind start end line line_name trip "
        "from from_name to to_name km"
    )
    return listing(header, _block_rows(result))


def _block_rows(result: Result) -> Iterator[tuple[Cell, ...]]:
    lines = line_names(result)
    places = place_names(result)
    for vehicle in result.vehicles:
        for sequence, step in enumerate(vehicle.activities, 1):
            yield (
                *(vehicle.id, vehicle.type, sequence, step.kind, step.start, step.end),
                *(step.line, lines.get(step.line or ""), step.trip),
                *(step.origin, places.get(step.origin)),
                *(step.destination, places.get(step.destination), round(step.km, 2)),
            )


def trips(result: Result) -> Listing:
    """A row per trip and vehicle on it, by line and time. `places` are those of all its buses."""
    header = (
        "line line_name trip from to published_departure departure arrival "
        "vehicle vehicle_type current_type buses passengers places"
    )
    return listing(header, _trip_rows(result))


def _trip_rows(result: Result) -> Iterator[tuple[Cell, ...]]:
    lines, places = line_names(result), place_names(result)
    line_order = {line: position for position, line in enumerate(lines)}
    loads = {load.id: load for load in result.trips}
    runs = [(loads[a.trip], a, v) for v in result.vehicles for a in v.activities if a.trip]
    runs.sort(key=lambda run: (line_order.get(run[0].line, 0), run[0].line, run[1].start))
    for load, step, vehicle in runs:
        ends = (places.get(place) or place for place in (step.origin, step.destination))
        yield (
            *(load.line, lines.get(load.line), load.id, *ends),
            *(load.departure, step.start, step.end, vehicle.id, vehicle.type, load.current_type),
            *(len(load.types), load.passengers, load.capacity),
        )


def charges(result: Result) -> Listing:
    """A row per charge, in each vehicle's order. The power is that after the setup."""
    header = "vehicle vehicle_type at at_name start end kwh kw kwh_after when"
    return listing(header, _charge_rows(result))


def _charge_rows(result: Result) -> Iterator[tuple[Cell, ...]]:
    places = place_names(result)
    chargers = [use.charger for use in result.charging.chargers] if result.charging else []
    for vehicle in result.vehicles:
        day, level, stand = vehicle.activities, 0.0, None
        for charge, flow in charges_with_flow(chargers, [vehicle]):
            last = next(step for step in reversed(day) if step.end <= charge.start)
            level, stand = (level if last is stand else last.kwh_left or 0) + charge.kwh, last
            kw = charge.kwh * 3600 / max(charge.end - flow, 1)
            yield (
                *(vehicle.id, vehicle.type, charge.at, places.get(charge.at)),
                *(charge.start, charge.end, round(charge.kwh, 2), round(kw, 1), round(level, 1)),
                "night" if last is day[-1] else "day",
            )


def chargers(result: Result) -> Listing:
    places = place_names(result)
    rows = (
        (
            *(use.charger.at, places.get(use.charger.at), use.charger.kw, use.kwh),
            *(use.peak_points, use.charger.points, use.peak_kw, use.charger.grid_kw),
        )
        for use in (result.charging.chargers if result.charging else ())
    )
    return listing("at at_name kw_per_point kwh points_used points peak_kw grid_kw", rows)


def block_ranges(result: Result) -> Listing:
    """Which of today's blocks a battery could run as they are."""
    rows = (
        (
            each.block,
            each.type,
            each.km,
            each.kwh,
            each.lacking_kwh,
            "no" if each.lacking_kwh else "yes",
        )
        for each in (result.current.block_ranges if result.current else ())
    )
    return listing("block vehicle_type km kwh lacking_kwh can_be_run", rows)


def shifts(result: Result) -> Listing:
    lines = line_names(result)
    rows = ((s.line, lines.get(s.line), s.minutes, s.undo_cost) for s in result.shifts)
    return listing("line line_name minutes cost_of_undoing_it_alone", rows)


def runs_to_check(result: Result) -> Listing:
    """The estimated empty runs on which the plan hangs most."""
    places = place_names(result)
    header = "from from_name to to_name minutes km source uses least_spare_minutes broken_links"
    rows = (
        (
            *(run.origin, places.get(run.origin), run.destination, places.get(run.destination)),
            *(run.minutes, round(run.km, 2), run.source, run.uses),
            *(run.least_spare_minutes, run.broken_links),
        )
        for run in (result.estimated_runs.to_check if result.estimated_runs else ())
    )
    return listing(header, rows)


def trip_shifts(result: Result) -> Listing:
    """The trips that moved by themselves, on top of any shift of their line."""
    lines, minutes = line_names(result), {each.trip: each.minutes for each in result.trip_shifts}
    moved = sorted(
        (t for t in result.trips if t.id in minutes), key=lambda t: (t.line, t.departure)
    )
    rows = ((t.line, lines.get(t.line), t.id, t.departure, minutes[t.id]) for t in moved)
    return listing("line line_name trip published_departure minutes", rows)


def notices(result: Result) -> Listing:
    kinds = {
        "assumption": result.assumptions,
        "warning": result.warnings,
        "broken today": result.current.violations if result.current else (),
        "broken by today's duties": result.current_duties.violations
        if result.current_duties
        else (),
    }
    rows = (
        (kind, notice.code, notice.message, notice.count, "; ".join(notice.examples))
        for kind, found in kinds.items()
        for notice in found
    )
    return listing("kind code message count examples", rows)


def line_names(result: Result) -> dict[str, str | None]:
    return {line.id: line.name for line in result.lines}


def place_names(result: Result) -> dict[str, str | None]:
    depots = {depot.id: depot.name for depot in result.depots}
    return depots | {station.id: station.name for station in result.stations}


def as_csv(table: Listing) -> bytes:
    """UTF-8 with a byte order mark, without which Excel misreads it."""
    written = lru_cache(maxsize=2**14, typed=True)(_csv_cell)
    rows = (list(map(written, row)) for row in table.rows)
    return codecs.BOM_UTF8 + csv_bytes([table.header, *rows])


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, Clock):
        return str(cell)
    return guarded(cell) if isinstance(cell, str) else cell
