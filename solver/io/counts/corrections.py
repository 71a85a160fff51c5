"""Mends what counters get wrong of a run: overflows, riders who stay on, and a second bus."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from statistics import median_low

from solver.io.counts.observations import Observation, Occasion
from solver.io.findings import Findings
from solver.io.plausibility.loads import FAULTY_LOAD, MAX_LOAD
from solver.problem.timetable import Timetable, Trip

Samples = Mapping[str, list[Observation]]
"""The counted runs of each trip, by its id."""

_OUTLIER_LOAD, _OUTLIER_FACTOR = 200, 6
_LONGEST_STAY_SECONDS = 20 * 60
_MISCOUNTED = 5
"""Counters miss a few people on any trip. More than this, and a quarter of the load, is no miss."""


def note_impossible(observations: Iterable[Observation], findings: Findings) -> None:
    """Before a timetable is known. A total over a period says nothing yet."""
    samples = defaultdict(list)
    for each in observations:
        if each.when.period is None:
            samples[str(each.key)].append(each)
    without_impossible(samples, findings)


def without_impossible(samples: Samples, findings: Findings) -> Samples:
    """Where most loads are too high they are totals, which the plausibility check reports."""
    loads = [each.load for runs in samples.values() for each in runs]
    if not loads or median_low(loads) > MAX_LOAD:
        return samples
    message = "No bus carried these loads, so they are set aside as a counter's fault"
    kept: defaultdict[str, list[Observation]] = defaultdict(list)
    for trip, runs in samples.items():
        usual = median_low(each.load for each in runs)
        least_faulty = min(FAULTY_LOAD, max(_OUTLIER_LOAD, _OUTLIER_FACTOR * usual))
        for each in runs:
            if each.load < least_faulty:
                kept[trip].append(each)
            else:
                place = f"{each.load:.0f} ({each.file}, row {each.row})"
                findings.warnings.add("impossible_counts", message, place)
    return kept


def with_riders_carried_over(samples: Samples, timetable: Timetable, findings: Findings) -> Samples:
    """Where more alight from a trip than board it, those left on the trip before it were aboard."""
    walked = {name for name, runs in samples.items() if any(each.balance for each in runs)}
    trips = sorted((t for t in timetable.trips if t.id in walked), key=lambda t: t.departure)
    before = _trips_before(trips, set(timetable.in_seat_transfers))
    balances = {
        (t.id, run.when): run.balance for t in trips for run in samples[t.id] if run.balance
    }
    # Backwards: how many must be aboard at a trip's start, for it and for the trips after it.
    needed: defaultdict[tuple[str, Occasion], float] = defaultdict(float)
    for (name, when), balance in reversed(balances.items()):
        for earlier in before[name]:
            if own := balances.get((earlier, when)):
                need = max(-balance.lowest, needed[name, when]) - own.final
                needed[earlier, when] = max(needed[earlier, when], need)
    left: defaultdict[tuple[str, Occasion], float] = defaultdict(float)
    mended = dict(samples)
    for trip in trips:
        runs = mended[trip.id] = list(samples[trip.id])
        most_carried = most_unexplained = 0.0
        for at, run in enumerate(runs):
            if run.balance is None:
                continue
            waiting = max((left[name, run.when] for name in before[trip.id]), default=0)
            carried = min(max(-run.balance.lowest, needed[trip.id, run.when]), waiting)
            runs[at] = run._replace(load=max(run.load, carried + run.balance.highest))
            left[trip.id, run.when] = max(carried, -run.balance.lowest) + run.balance.final
            most_carried = max(most_carried, runs[at].load - run.load)
            if (unexplained := -run.balance.lowest - carried) > max(_MISCOUNTED, run.load / 4):
                most_unexplained = max(most_unexplained, unexplained)
        _note_balance(trip, most_carried, most_unexplained, findings)
    return mended


def loads_of_days(trip: str, runs: Sequence[Observation], findings: Findings) -> Iterator[float]:
    """An extra bus's riders add to the scheduled one's. Other buses of one date took turns."""
    buses: defaultdict[Occasion, list[Observation]] = defaultdict(list)
    for run in runs:
        if run.bus and run.when.date:
            buses[run.when].append(run)
        else:
            yield run.load
    for when, own in buses.items():
        extra = {run.bus: run.load for run in own if run.bus and run.bus.is_extra}
        yield max((run.load for run in own if run.bus not in extra), default=0) + sum(
            extra.values()
        )
        if len(names := dict.fromkeys(run.bus.id for run in own if run.bus)) > 1:
            message = (
                "An extra bus ran beside these trips, and its riders are added to their load"
                if extra
                else "Several buses ran these trips on one date. None is marked as Added or "
                "Duplicated, so the highest of their loads is taken"
            )
            findings.warnings.add(
                "extra_buses", message, f"{trip} on {when.date} ({', '.join(names)})"
            )


def _trips_before(trips: Sequence[Trip], linked: set[tuple[str, str]]) -> dict[str, list[str]]:
    """For each trip, those whose bus may go on as it with riders aboard."""
    arrived: defaultdict[str, list[Trip]] = defaultdict(list)
    before = {}
    for trip in trips:
        before[trip.id] = [
            each.id
            for each in arrived[trip.origin]
            if (each.id, trip.id) in linked
            or (
                0 <= trip.departure - each.arrival <= _LONGEST_STAY_SECONDS
                and (each.block == trip.block or None in (each.block, trip.block))
            )
        ]
        arrived[trip.destination].append(trip)
    return before


def _note_balance(trip: Trip, carried: float, unexplained: float, findings: Findings) -> None:
    if carried:
        message = "Riders stay aboard into these trips from the one before, and add to their load"
        findings.assumptions.add("riders_carried_over", message, f"{trip.id} ({carried:g})")
    if unexplained:
        message = (
            "Far more alight from these trips than board them, and no counted trip before them "
            "accounts for it. Their loads may be too low by that many; give the load on board"
        )
        findings.warnings.add("unbalanced_counts", message, f"{trip.id} ({unexplained:g})")
