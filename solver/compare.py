"""The paper's scenarios on one job, and the rows of its Tables 3 and 4."""

from dataclasses import dataclass
from typing import Any

from solver.problem.fleet import Fleet
from solver.problem.job import Job
from solver.problem.rules import Model, Retiming
from solver.schedule.difficulty import COUNTS
from solver.schedule.part import Part
from solver.schedule.result import Baseline, Result, StopReason

_MODELS: tuple[Model, ...] = ("sv-ft", "sv-mt", "mv-mt", "mv-st")
_RETIMED_MODELS: tuple[Model, ...] = ("sv-ft", "mv-st")
UNRESTRICTED = "mv-st-h10"


@dataclass(frozen=True)
class Scenario:
    name: str
    job: Job


class ComparisonRow(Part):
    """One scenario's outcome."""

    scenario: str
    """The scenario's name."""
    cost: float
    """Its total cost, in money per day."""
    saving_percent: float | None
    """What it saves against `sv-ft` on the unmoved timetable, as a percentage of that."""
    vehicle_count: int
    """How many vehicles it takes."""
    vehicles_by_type: dict[str, int]
    """The number of vehicles of each type."""
    seconds: float
    """How long its search took, in seconds."""
    gap: float | None
    """The share (0 to 1) by which it is proven to be within the best. With penalties, that is of
    its objective."""
    trips_split: int
    """How many trips are run by more than one vehicle."""
    lines_shifted: int
    """How many lines moved."""
    stop_reason: StopReason | None
    """Why its search ended. Null while it runs."""
    line_changes: int = 0
    """How often a bus changes line with no depot visit between."""
    pull_outs: int | None = None
    """How often a bus leaves a depot."""
    short_layovers: int | None = None
    """How often a bus has less than the preferred layover."""
    late_share: float | None = None
    """An estimate of the share (0 to 1) of departures that are late because the bus came late."""
    points: int | None = None
    """The charging points that it needs, added up over the chargers. Null with no battery."""
    peak_kw: float | None = None
    """The most power of all chargers together, in kW."""
    kwh: float | None = None
    """The energy that it charges in a day, in kWh."""
    plug_ins: int | None = None
    """How often a bus is plugged in."""
    runnable_blocks: tuple[str, ...] | None = None
    """The ids of today's blocks that a battery bus could run as they are."""


def scenario(job: Job, name: str, **changes: object) -> Scenario:
    title = f"{job.name[:900]}: {name}" if job.name else name
    return Scenario(name, job.model_copy(update={"name": title, **changes}))


def scenarios(job: Job, fleet: Fleet, retiming: bool) -> list[Scenario]:
    """The job under each model, unmoved. `fleet` is the job's own, read from its file.

    `mv-st-h10` lifts every `only_lines`, and is left out where there is none. With `retiming`,
    `sv-ft` and `mv-st` follow under the job's retiming rules, or the default ones.
    """
    found = [scenario(job, model, model=model, retiming=None) for model in _MODELS]
    if any(kind.only_lines is not None for kind in fleet.vehicle_types):
        lifted = _on_all_lines(fleet)
        found.append(scenario(job, UNRESTRICTED, model="mv-st", retiming=None, fleet=lifted))
    if retiming:
        moves = job.retiming or Retiming()
        found += [scenario(job, f"{m}-retimed", model=m, retiming=moves) for m in _RETIMED_MODELS]
    return found


def _on_all_lines(fleet: Fleet) -> Fleet:
    types = tuple(kind.model_copy(update={"only_lines": None}) for kind in fleet.vehicle_types)
    return fleet.model_copy(update={"vehicle_types": types})


def comparison_row(name: str, result: Result) -> ComparisonRow:
    saving = result.figures.saving_against_reference
    return ComparisonRow(
        scenario=name,
        saving_percent=saving.percent if saving else None,
        seconds=result.seconds,
        gap=result.objective_gap,
        trips_split=result.figures.trips_split,
        lines_shifted=len(result.shifts),
        stop_reason=result.stop_reason,
        **_figures(result, result),
        **_charging(result),
    )


def todays_row(result: Result) -> ComparisonRow | None:
    """Today's blocks as a row to set the others beside, where the result prices them."""
    if result.current is None:
        return None
    return ComparisonRow(
        scenario="today",
        saving_percent=None,
        seconds=0,
        gap=None,
        trips_split=0,
        lines_shifted=0,
        stop_reason=None,
        **_figures(result, result.current),
    )


def _figures(result: Result, schedule: Result | Baseline) -> dict[str, Any]:
    usage = schedule.figures
    return {
        "cost": round(schedule.cost.total - schedule.cost.crew, 2),
        "vehicle_count": schedule.vehicle_count,
        "vehicles_by_type": {
            kind.id: usage.vehicles_by_type.get(kind.id, 0) for kind in result.vehicle_types
        },
        **usage.model_dump(include={*COUNTS, "late_share"}),
    }


def _charging(result: Result) -> dict[str, Any]:
    if (charging := result.charging) is None:
        return {}
    today = result.current
    return {
        "points": sum(use.peak_points for use in charging.chargers),
        "peak_kw": charging.peak_kw,
        "kwh": charging.kwh,
        "plug_ins": charging.plug_in_count,
        "runnable_blocks": today and [b.block for b in today.block_ranges if not b.lacking_kwh],
    }
