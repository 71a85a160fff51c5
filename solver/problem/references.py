"""Rewrites rules and transfers to name stations by their own id, and only lines that run."""

from collections.abc import Iterable, Mapping

from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.rules import Retiming, Rules
from solver.problem.timetable import TimedTransfer


def resolve_rules(rules: Rules, names: Names) -> Rules:
    """Where platforms of one station have different layovers, the longest holds."""
    layovers: dict[str, float] = {}
    for name, minutes in rules.station_layover_minutes.items():
        station = names.place(name)
        layovers[station] = max(minutes, layovers.get(station, 0))
    headways = _of_running_lines(rules.line_split_headway_minutes, names)
    groups = (
        tuple(line for line in dict.fromkeys(group) if line in names.running_lines)
        for group in rules.line_groups
    )
    return rules.model_copy(
        update={
            "station_layover_minutes": layovers,
            "line_split_headway_minutes": headways,
            "line_groups": tuple(filter(None, groups)),
        }
    )


def resolve_retiming(retiming: Retiming, names: Names, remarks: Remarks) -> Retiming:
    running = names.running_lines
    named = [
        *retiming.fixed_lines,
        *retiming.line_max_shift_minutes,
        *(line for group in retiming.tied_lines for line in group),
        *(line for rule in retiming.transfers for line in (rule.from_line, rule.to_line)),
    ]
    message = "The retiming names lines that do not run on this day"
    remarks.warn("idle_retiming_lines", message, (line for line in named if line not in running))
    groups = (tuple(line for line in group if line in running) for group in retiming.tied_lines)
    transfers = (
        rule.model_copy(update={"station": names.place(rule.station)})
        for rule in retiming.transfers
        if {rule.from_line, rule.to_line} <= running
    )
    return retiming.model_copy(
        update={
            "fixed_lines": tuple(line for line in retiming.fixed_lines if line in running),
            "line_max_shift_minutes": _of_running_lines(retiming.line_max_shift_minutes, names),
            "tied_lines": tuple(group for group in groups if len(group) > 1),
            "transfers": tuple(transfers),
        }
    )


def resolve_timed_transfers(
    transfers: Iterable[TimedTransfer], names: Names, remarks: Remarks
) -> tuple[TimedTransfer, ...]:
    kept, dropped = [], []
    for each in transfers:
        start, end = names.place(each.from_station), names.place(each.to_station)
        if (
            {start, end} <= names.stations.keys()
            and {each.from_line, each.to_line} - {None} <= names.running_lines
            and {each.from_trip, each.to_trip} - {None} <= names.trips.keys()
        ):
            kept.append(each.model_copy(update={"from_station": start, "to_station": end}))
        else:
            dropped.append(f"{each.from_trip or start} to {each.to_trip or end}")
    message = "These timed transfers name a station, line or trip that this day does not have"
    remarks.warn("dropped_timed_transfers", message, dropped)
    return tuple(dict.fromkeys(kept))


def _of_running_lines(minutes: Mapping[str, int], names: Names) -> dict[str, int]:
    return {line: value for line, value in minutes.items() if line in names.running_lines}
