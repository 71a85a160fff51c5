"""Lengths, empty running times and costs that are in another unit than the one expected."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from solver.io.findings import Findings
from solver.io.plausibility.evidence import Evidence
from solver.problem.geography import straight_km
from solver.problem.job import Inputs

Figures = NDArray[np.float64]

_KM_PER_UNIT = {"metres": 0.001, "feet": 0.0003048}
_MINUTES_PER_UNIT = {"seconds": 1 / 60, "hours": 60.0, "days": 1440.0}
_KM_PER_MILE = 1.609344
_USUAL_DETOUR = 1.3
_USUAL_KMH = (6, 100)
_POSSIBLE_KMH = (2, 250)
_SHORTEST_METRES = 200
_MOST_HOURS_PER_DAY_COST = 500
"""A day of owning a bus costs a few hours of running it, and a year about a thousand."""


def repair_trip_lengths(evidence: Evidence, findings: Findings) -> Inputs | None:
    """Only in a table: a feed's lengths are measured, and a document's field names its unit."""
    if not evidence.is_table:
        return None
    km = _in_kilometres(evidence.km, evidence.seconds / 60, evidence.straight_km, "trips", findings)
    if km is None:
        return None
    return evidence.with_trips(
        trip.model_copy(update={"km": length}) if trip.km else trip
        for trip, length in zip(evidence.trips, km.tolist(), strict=True)
    )


def repair_deadhead_units(evidence: Evidence, findings: Findings) -> Inputs | None:
    """Only in a file, for the same reason."""
    runs = evidence.inputs.deadheads
    if not runs or not isinstance(evidence.job.deadheads, str):
        return None
    minutes = np.array([run.minutes for run in runs], dtype=np.float64)
    km = np.array([run.km for run in runs], dtype=np.float64)
    origins = evidence.locate(run.origin for run in runs)
    straight = straight_km(origins, evidence.locate(run.destination for run in runs))
    lengths = _in_kilometres(km, minutes, straight, "empty runs", findings)
    km = km if lengths is None else lengths
    unit = _time_unit(minutes, np.fmax(km, straight * _USUAL_DETOUR), evidence, findings)
    if lengths is None and unit is None:
        return None
    minutes *= _MINUTES_PER_UNIT[unit] if unit else 1
    repaired = (
        run.model_copy(update={"minutes": round(time, 3), "km": run.km and length})
        for run, time, length in zip(runs, minutes.tolist(), km.tolist(), strict=True)
    )
    return replace(evidence.inputs, deadheads=tuple(repaired))


def note_costs_of_a_year(evidence: Evidence, findings: Findings) -> None:
    """A high fixed cost is also a way to ask for few buses, so it is never changed."""
    fleet = evidence.inputs.fleet
    if fleet and isinstance(evidence.job.fleet, str):
        findings.warnings.add_any(
            "fixed_cost_unit",
            "These types' fixed cost looks like a year's or a purchase price, but is charged for "
            "one day, so the plan will drive far to save a bus. Give the cost per bus and day",
            (
                f"{kind.id} ({kind.fixed_cost:,.0f})"
                for kind in fleet.vehicle_types
                if kind.fixed_cost > _MOST_HOURS_PER_DAY_COST * kind.cost_per_hour > 0
            ),
        )


def _in_kilometres(
    km: Figures,
    minutes: Figures,
    straight: Figures,
    items: str,
    findings: Findings,
) -> Figures | None:
    """The lengths, if some had to be converted: all of them, where nearly all are too long."""
    too_long = (km >= _SHORTEST_METRES) & (minutes > 0) & (km > _POSSIBLE_KMH[1] * minutes / 60)
    if not too_long.any():
        _note_miles(km, straight, items, findings)
        return None
    is_whole = too_long.sum() > 0.9 * (km > 0).sum()
    wrong = km > 0 if is_whole else too_long
    # Of the two units, feet are taken only where the coordinates show it.
    in_feet = _median_ratio(km[wrong] * _KM_PER_UNIT["feet"], straight[wrong]) >= 1
    unit = "feet" if in_feet else "metres"
    converted = np.where(wrong, np.round(km * _KM_PER_UNIT[unit], 6), km)
    kmh = _median_ratio(converted[wrong], minutes[wrong] / 60)
    # Where a whole table is in metres, its times may well be in seconds.
    if not _POSSIBLE_KMH[0] / (60 if is_whole else 1) <= kmh <= _POSSIBLE_KMH[1]:
        return None
    first = int(wrong.argmax())
    message = (
        f"The lengths of {wrong.sum():,} {items} are far too long for kilometres, and are read as "
        f"{unit}: {km[first]:g} as {converted[first]:g} km. To say the unit yourself, put it in "
        "the header, as in Distance (m)"
    )
    findings.warnings.add("distance_unit", message)
    return converted


def _note_miles(km: Figures, straight: Figures, items: str, findings: Findings) -> None:
    if 0.95 / _KM_PER_MILE < _median_ratio(km, straight) < 0.95:
        message = (
            f"Most {items} are shorter than the straight line between their ends, so their "
            "distance is priced too low. If the lengths are in miles, say so in the header"
        )
        findings.warnings.add("distance_unit", message)


def _time_unit(minutes: Figures, km: Figures, evidence: Evidence, findings: Findings) -> str | None:
    """The unit that gives the runs a bus's speed, if minutes do not."""
    kmh = _median_ratio(km, minutes / 60)
    driven = minutes[minutes > 0]
    trip_minutes = float(np.median(evidence.seconds)) / 60
    unit = None
    if kmh < _POSSIBLE_KMH[0] or kmh > _POSSIBLE_KMH[1]:
        slowest, fastest = _USUAL_KMH
        fitting = (u for u, scale in _MINUTES_PER_UNIT.items() if slowest <= kmh / scale <= fastest)
        unit = next(fitting, None)
        if unit in ("hours", "days") and not (driven % 1).any():
            return None
    elif np.isnan(kmh) and len(driven) and trip_minutes >= 5:
        # With no distance to go by, the timetable tells how large the network is.
        if driven.min() >= 60 and np.median(driven) > max(240, 8 * trip_minutes):
            unit = "seconds"
        elif driven.max() < 2 and np.median(driven) < 1:
            message = (
                "No empty run takes two minutes, so the plan counts on buses that are not there "
                "yet. If the times are in hours, say so in the header, as in Time (h)"
            )
            findings.warnings.add("deadhead_time_unit", message, headline=True)
    if unit is None or not _is_one_unit(driven * _MINUTES_PER_UNIT[unit]):
        return None
    message = (
        f"The empty runs' times cannot be minutes, and are read as {unit}: {driven[0]:g} as "
        f"{driven[0] * _MINUTES_PER_UNIT[unit]:.3g} minutes. To say the unit yourself, put it in "
        "the header, as in Time (s)"
    )
    findings.warnings.add("deadhead_time_unit", message)
    return unit


def _is_one_unit(minutes: Figures) -> bool:
    """Whether converted times all make sense, as they do not if 999 only stood for "no road"."""
    return bool(np.quantile(minutes, 0.05) >= 0.75 and minutes.max() <= 600)


def _median_ratio(above: Figures, below: Figures) -> float:
    """NaN where no pair has both figures."""
    known = (above > 0) & (below > 0)
    return float(np.median(above[known] / below[known])) if known.any() else np.nan
