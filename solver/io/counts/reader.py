"""Passenger counts, per trip or per stop, as one observation for each run of a trip."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from solver.io.counts import standards
from solver.io.counts.columns import COUNTS
from solver.io.counts.finding import find_count_tables
from solver.io.counts.observations import Counts, Observation
from solver.io.counts.profiles import Measures, read_measures
from solver.io.counts.runs import Run, rows_by_run
from solver.io.counts.totals import Spans, read_spans
from solver.io.findings import Findings, refusal
from solver.io.source import Source
from solver.io.tables.finder import Finder
from solver.io.tables.sheets import table_format
from solver.io.tables.table import Table
from solver.problem.reading import Reading

TripStops = Mapping[str, tuple[str, ...]]


def read_counts(
    source: Source, reading: Reading, findings: Findings, trip_stops: TripStops | None = None
) -> Counts:
    """`trip_stops` put rows in order that name their stop but not its sequence."""
    finder = Finder(source, "passenger_counts", reading, findings.warnings)
    tables = find_count_tables(finder)
    parts = [_read_table(table, finder, trip_stops or {}, findings) for table in tables]
    standard = standards.standard_of(tables[0])
    finder.finish((COUNTS,), note_others=standard is None)
    observations = [each for part in parts for each in part.observations]
    if not observations:
        raise refusal("no_rows", "no row has a count of one trip", tables[0].file)
    return replace(
        next((part for part in parts if part.open_total), parts[0]),
        file=tables[0].file if len(tables) == 1 else source.name,
        format=standard or table_format(source),
        row_count=sum(part.row_count for part in parts),
        observations=observations,
        calendar=standards.ride_calendar(source, tables[0]),
    )


def _read_table(whole: Table, finder: Finder, trip_stops: TripStops, findings: Findings) -> Counts:
    standard = standards.standard_of(whole)
    table = standards.counted_rows(whole) if standard else whole
    measures = read_measures(table)
    period = standards.ride_period(finder) if standard == standards.GTFS_RIDE else None
    spans = read_spans(table, measures.column, period)
    performed = standards.performed_trips(finder) if standard == standards.TIDES else {}
    runs = rows_by_run(table, measures, spans.periods, performed)
    observations = list(_observations(table, measures, spans, runs, trip_stops))
    _note_reading(table, measures, spans, findings)
    is_dated = table.has_values("date") or any(spans.periods) or period or table.reading.count_days
    if standard == standards.GTFS_RIDE and not is_dated:
        message = (
            "GTFS-ride counts without service_date may be totals over many days, but no period is "
            "given. They are read as one day's; else set reading.count_days"
        )
        findings.warnings.add("undated_ride_counts", message)
    return Counts(table.file, "", len(whole), observations, spans.open_total)


def _observations(
    table: Table,
    measures: Measures,
    spans: Spans,
    runs: dict[Run, list[int]],
    trip_stops: TripStops,
) -> Iterator[Observation]:
    blank, repeated = [], []
    for (key, when, bus), rows in runs.items():
        for number, run in enumerate(measures.runs(rows, trip_stops.get(key.trip or "", ()))):
            load = measures.highest_load(run)
            if load is None:
                blank.append(run[0])
                continue
            if number and (when.date or not measures.per_stop):
                repeated.append(run[0])
            days, row = spans.days[run[0]], table.rows[measures.busiest_row(run)]
            observed = Observation(key, when, load, table.file, row, measures.balance(run), bus)
            yield observed.per_day(days) if days else observed
    again = "A trip is counted again with no other date; each count is taken as a day's"
    for code, message, noted in (
        ("blank_counts", "Rows with no count are left out", blank),
        ("repeated_counts", again, repeated),
    ):
        table.warnings.add_any(code, message, (f"row {table.rows[at]}" for at in noted))


def _note_reading(table: Table, measures: Measures, spans: Spans, findings: Findings) -> None:
    header = table.cells[measures.column].header
    if measures.counts_all_boardings:
        message = (
            f"{table.file} gives boardings ({header}) but no load, so all who board a trip are "
            "taken to be on it at once. That overstates loads"
        )
        findings.assumptions.add("boardings_as_load", message)
    elif measures.per_stop and measures.column == "passengers":
        findings.assumptions.add(
            "passengers_as_load", f"{header} is taken as the load on board at each stop"
        )
    if any(days and days > 1 for days in spans.days) or any(spans.periods):
        message = (
            f"{header} is a total over many days. It is divided by their number, or by the days "
            "that it covers in its period, which gives an average day and no percentile"
        )
        findings.assumptions.add("counts_averaged", message)
