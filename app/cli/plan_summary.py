"""A result as a scheduler reads it: today against the plan, then what the plan rests on."""

from collections.abc import Iterator, Sequence

from app.cli.period_summary import period_lines
from app.cli.terminal import Heading, counted, headline_lines, notice_lines, table
from solver.io.exports import crew_overview, overview
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result


def summary_lines(result: Result) -> Iterator[str]:
    return period_lines(result) if isinstance(result, PeriodResult) else _day_lines(result)


def _day_lines(result: Result) -> Iterator[str]:
    if result.name:
        yield Heading(result.name)
    yield from (overview.scope(result), *headline_lines(result.warnings), "")
    if savings := overview.savings(result):
        yield from (*savings, "")
    yield from (*table(_figure_rows(result)), "")
    yield from _changes(result)
    yield overview.proof(result)
    if result.crew_figures:
        duties = _compared([*crew_overview.columns(result)], crew_overview.measures(result))
        yield from ("", *table(duties), "", *crew_overview.sentences(result))
    if result.shifts:
        yield from ("", *table(_shift_rows(result)))
    if sentences := overview.estimates(result):
        yield from ("", *sentences, *table(_check_rows(result)))
    if result.current:
        yield from notice_lines("Rules that today's blocks break", result.current.violations)
    if result.current_duties:
        yield from notice_lines("Rules that today's duties break", result.current_duties.violations)
    yield from notice_lines("Assumptions", result.assumptions)
    yield from notice_lines("Warnings", result.warnings)


def _figure_rows(result: Result) -> Iterator[list[str]]:
    buses, peak, *others = overview.measures(result)
    fleet, difficulty = overview.fleet_measures(result), overview.difficulty_measures(result)
    return _compared([*overview.columns(result)], (buses, peak, *fleet, *others, *difficulty))


def _compared(names: Sequence[str], measures: Sequence[overview.Measure]) -> Iterator[list[str]]:
    compared = len(names) > 1
    yield ["", *names, *([f"Plan - {names[0].lower()}"] if compared else [])]
    for measure in measures:
        style = f",.{measure.decimals}f"
        change = round(measure.values[-1] - measure.values[0], measure.decimals)
        yield [
            "  " * measure.is_part + measure.label,
            *(format(value, style) for value in measure.values),
            *([format(change, f"+{style}") if change else "0"] if compared else []),
        ]


def _changes(result: Result) -> Iterator[str]:
    figures = result.figures
    if result.current:
        blocks = counted(result.current.block_count, "block")
        yield f"Today is your {blocks}, chained into buses and priced by the same rules."
    yield from overview.charging(result)
    yield from overview.definitions(result)
    if paid := [f"{k.replace('_', ' ')} {amount:,.2f}" for k, amount in result.penalties.items()]:
        yield f"Penalties, which are not in the cost: {', '.join(paid)}."
    if result.trip_shifts:
        furthest = counted(max(abs(shift.minutes) for shift in result.trip_shifts), "minute")
        yield f"Trips that move by themselves: {len(result.trip_shifts):,}, by {furthest} at most."
    if result.model != "sv-ft":
        yield (
            f"Trips with another bus type: {figures.trips_changed_type:,}. "
            f"Trips with more than one bus: {figures.trips_split:,}."
        )
    if figures.mean_load_factor is not None and figures.max_load_factor is not None:
        yield (
            f"Counted trips fill {figures.mean_load_factor:.0%} of all their places, "
            f"and the fullest {figures.max_load_factor:.0%} of its own."
        )


def _check_rows(result: Result) -> Iterator[list[str]]:
    """The first few. The result, the workbook and the report have them all."""
    named = {each.id: each.name for each in result.depots}
    named |= {each.id: each.name for each in result.stations}
    names = {id: f"{name} ({id})" if name and name != id else id for id, name in named.items()}
    yield ["Runs to check first", "Minutes", "Uses", "Least spare", "Links at risk"]
    for run in result.estimated_runs.to_check[:5] if result.estimated_runs else ():
        spare = "" if run.least_spare_minutes is None else f"{run.least_spare_minutes:g}"
        way = f"{names[run.origin]} to {names[run.destination]}"
        yield [way, f"{run.minutes:g}", f"{run.uses:,}", spare, f"{run.broken_links:,}"]


def _shift_rows(result: Result) -> Iterator[list[str]]:
    names = {line.id: line.name for line in result.lines}
    yield ["Line moved", "Minutes", "Cost of undoing it alone"]
    for shift in result.shifts:
        undo = "" if shift.undo_cost is None else f"{shift.undo_cost:,.2f}"
        yield [names.get(shift.line) or shift.line, f"{shift.minutes:+}", undo]
