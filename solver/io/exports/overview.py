"""A result's headline figures and sentences, for the workbook and the terminal alike."""

from dataclasses import dataclass

from solver.problem.delays import LATE_SECONDS
from solver.schedule.difficulty import COUNTS
from solver.schedule.result import Baseline, Result, Saving

_MODELS = {
    "sv-ft": "one bus of today's type per trip",
    "sv-mt": "one bus per trip, of today's type or larger",
    "mv-mt": "any buses that hold a trip's load",
    "mv-st": "buses of any one type, with full trips split",
}
_STOPS = {
    None: "The search is still running",
    "optimal": "The search finished",
    "time_limit": "The search reached its time limit",
    "iteration_limit": "The search reached its limit of moves",
    "converged": "The search found nothing better",
    "cancelled": "The search was stopped",
}


@dataclass(frozen=True)
class Measure:
    """One figure, for each of `columns`. A part belongs to the whole that comes before it."""

    label: str
    decimals: int
    values: list[float]
    is_part: bool = True


def columns(result: Result) -> dict[str, Baseline | Result]:
    """Today, the reference and the plan. A plan that is its own reference is shown once."""
    is_own = result.model == "sv-ft" and not (result.shifts or result.trip_shifts)
    named: dict[str, Baseline | Result | None] = {
        "Today": result.current,
        "Reference": None if is_own else result.reference,
        "Plan": result,
    }
    return {name: schedule for name, schedule in named.items() if schedule}


def measures(result: Result) -> list[Measure]:
    schedules = columns(result).values()
    usages, costs = [s.figures for s in schedules], [s.cost for s in schedules]
    hours = [u.service_hours + u.empty_hours + u.waiting_hours for u in usages]
    whole = "Buses' cost per day" if result.duties else "Cost per day"
    return [
        Measure("Buses", 0, [s.vehicle_count for s in schedules], is_part=False),
        Measure("out at the peak", 0, [u.peak_vehicles for u in usages]),
        Measure("Hours", 1, hours, is_part=False),
        Measure("in service", 1, [u.service_hours for u in usages]),
        Measure("running empty", 1, [u.empty_hours for u in usages]),
        Measure("waiting", 1, [u.waiting_hours for u in usages]),
        Measure("Kilometres", 0, [u.service_km + u.empty_km for u in usages], is_part=False),
        Measure("running empty", 0, [u.empty_km for u in usages]),
        Measure(whole, 2, [round(c.total - c.crew, 2) for c in costs], is_part=False),
        Measure("fixed", 2, [c.fixed for c in costs]),
        Measure("in service", 2, [c.service for c in costs]),
        Measure("running empty", 2, [c.empty for c in costs]),
        Measure("waiting", 2, [c.waiting for c in costs]),
        *[Measure("energy", 2, [c.energy for c in costs])] * (result.charging is not None),
    ]


def difficulty_measures(result: Result) -> list[Measure]:
    """What says how hard each schedule is to run. A result of release 1.0.0 has only the first."""
    usages = [schedule.figures for schedule in columns(result).values()]
    found = [
        Measure(words.capitalize(), 0, counts, is_part=False)
        for name, words in COUNTS.items()
        if None not in (counts := [getattr(usage, name) for usage in usages])
    ]
    late = [100 * usage.late_share for usage in usages if usage.late_share is not None]
    return found + [Measure("Late departures (%, estimate)", 1, late, is_part=False)] * bool(late)


def definitions(result: Result) -> list[str]:
    """What a short layover is, and which delays the lateness rests on."""
    if result.rules is None or result.delays is None:
        return []
    delays, own = result.delays, len(result.delays.line_mean_minutes)
    others = f", or by the minutes given for {own} line{'s' * (own != 1)}" if own else ""
    return [
        f"A short layover has under {result.rules.preferred_layover_minutes:g} minutes of slack.",
        f"A late departure waits over {LATE_SECONDS // 60} minutes for its bus. Trips are assumed "
        f"to overrun at random, by {delays.mean_percent:g}% of their time on average{others}.",
    ]


def fleet_measures(result: Result) -> list[Measure]:
    """The buses of each type, and from each depot."""
    usages = [schedule.figures for schedule in columns(result).values()]
    by_type = [
        Measure(f"of type {kind.id}", 0, [u.vehicles_by_type.get(kind.id, 0) for u in usages])
        for kind in result.vehicle_types
    ]
    return by_type + [
        Measure(f"from {d.name or d.id}", 0, [u.vehicles_by_depot.get(d.id, 0) for u in usages])
        for d in result.depots
    ]


def scope(result: Result) -> str:
    day = f"{result.date:%A} {result.date}, " if result.date else ""
    trips = result.figures.trip_count
    alike = ", like today" if result.rules and result.rules.like_today else ""
    return (
        f"{day}{trips:,} trip{'s' * (trips != 1)}, {result.model}: {_MODELS[result.model]}{alike}"
    )


def savings(result: Result) -> list[str]:
    shown, figures = columns(result), result.figures
    baselines = (
        ("Today", "today's blocks", figures.saving_against_current),
        ("Reference", "the reference (today's types and times)", figures.saving_against_reference),
    )
    alone = ", and for the buses alone" * bool(result.duties)
    found = [
        saving_in_words(text + alone, saving)
        for name, text, saving in baselines
        if name in shown and saving
    ]
    like_today = result.rules is not None and result.rules.like_today
    if result.current and result.current.violations and not like_today:
        found.append("Today's blocks break rules that the plan keeps, which may make them cheaper.")
    return found


def saving_in_words(baseline: str, saving: Saving, span: str = "a day") -> str:
    count = abs(saving.vehicles)
    more = "fewer" if saving.vehicles > 0 else "more"
    buses = f"{count} {more} bus{'es' * (count != 1)}" if count else "as many buses"
    verb = "saves" if saving.amount >= 0 else "costs an extra"
    money = f"{abs(saving.amount):,.2f} {span} ({abs(saving.percent):.1f}%)"
    caveat = " This is an estimate: see the assumptions." if saving.estimate else ""
    return f"Against {baseline}, the plan {verb} {money}, with {buses}.{caveat}"


def estimates(result: Result) -> list[str]:
    """How much the plan hangs on estimated empty runs, if it drives any between its trips."""
    runs = result.estimated_runs
    if runs is None or not runs.links:
        return []
    return [
        f"If estimated empty runs take {runs.slower_percent}% longer, {runs.broken_links:,} of the "
        f"{runs.links:,} links that use one would break."
    ]


def charging(result: Result) -> list[str]:
    """What the plan asks of the chargers, and how many of today's blocks a battery can run."""
    if (use := result.charging) is None:
        return []
    points = sum(each.peak_points for each in use.chargers)
    found = [
        f"Charges: {use.charge_count:,}, in {use.plug_in_count:,} plug-ins, of {use.kwh:,.0f} kWh "
        f"together. Points needed: {points:,}. Peak power: {use.peak_kw:,.0f} kW."
    ]
    if blocks := result.current.block_ranges if result.current else ():
        able = sum(not each.lacking_kwh for each in blocks)
        found.append(f"Batteries could run {able:,} of today's {len(blocks):,} blocks as they are.")
    return found


def ending(result: Result) -> str:
    if result.stop_reason == "edited":
        return "The plan was edited, so a cheaper one may exist"
    return f"{_STOPS[result.stop_reason]} after {result.seconds:.1f} s"


def proof(result: Result) -> str:
    stop = ending(result)
    gap, paid = result.objective_gap, sum(result.penalties.values())
    bound = result.bound if result.objective is None else result.objective_bound
    if gap is None or bound is None:
        return f"{stop}. There is no proven bound on the {'whole ' * bool(result.duties)}cost."
    counted = f"With its penalties, this plan comes to {result.cost.total + paid:,.2f}. " * (
        paid > 0
    )
    kind = "better" if result.penalties else "cheaper"
    if result.cost.total + paid - bound < 0.01:
        return f"{stop}. {counted}No {kind} plan exists."
    size = f"{gap:.2%}" if gap >= 0.0001 else "under 0.01%"
    verb = "comes to" if result.penalties else "costs"
    return f"{stop}. {counted}No plan {verb} less than {bound:,.2f}: a gap of {size}."
