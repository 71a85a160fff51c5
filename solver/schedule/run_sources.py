"""Where a plan's empty runs come from, and what would break if the estimated ones were slower."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from solver.problem.problem import EmptyRuns, Problem, RunSource
from solver.schedule.estimated_runs import EstimatedRuns, RunToCheck
from solver.schedule.result import Activity, Vehicle

SLOWER_PERCENT = 20
MAX_TO_CHECK = 20

_LABELS = [source.label for source in RunSource]
_ESTIMATED = {source.label for source in RunSource if source.is_estimated}

_Key = tuple[str, str, int]
"""A run's two places and its seconds, which differ between time bands."""


def with_sources(problem: Problem, vehicles: Sequence[Vehicle]) -> tuple[Vehicle, ...]:
    """The vehicles, with the `source` of each empty run filled in."""
    runs = problem.empty_runs
    return tuple(
        vehicle.model_copy(
            update={"activities": tuple(_labelled(runs, each) for each in vehicle.activities)}
        )
        for vehicle in vehicles
    )


def _labelled(runs: EmptyRuns, activity: Activity) -> Activity:
    if activity.kind == "service":
        return activity
    origin, destination = runs.index.get(activity.origin), runs.index.get(activity.destination)
    if origin is None or destination is None:
        return activity
    cell = runs.period(activity.start), origin, destination
    source = runs.period_source.item(cell)
    if activity.end - activity.start < runs.period_seconds.item(cell):
        source = RunSource.BLOCKS  # A link of today is kept as it stands.
    return activity.model_copy(update={"source": _LABELS[source]})


def estimated_runs(problem: Problem, vehicles: Sequence[Vehicle]) -> EstimatedRuns | None:
    """From vehicles `with_sources`. None where they drive no estimated run."""
    driven = [run for vehicle in vehicles for run in vehicle.activities if run.source in _ESTIMATED]
    if not driven:
        return None
    spare: dict[_Key, int] = {}
    breaks: Counter[_Key] = Counter()
    links = broken_links = 0
    for runs, seconds in _estimated_links(problem, vehicles):
        broken = sum(run.end - run.start for run in runs) * SLOWER_PERCENT > seconds * 100
        links, broken_links = links + 1, broken_links + broken
        for key in map(_key, runs):
            spare[key] = min(seconds, spare.get(key, seconds))
            breaks[key] += broken
    uses = Counter(map(_key, driven))
    example = {_key(run): run for run in driven}
    ranked = sorted(uses, key=lambda key: (-breaks[key], -uses[key], key))
    return EstimatedRuns(
        count=len(driven),
        links=links,
        slower_percent=SLOWER_PERCENT,
        broken_links=broken_links,
        to_check=tuple(
            _to_check(example[key], uses[key], spare.get(key), breaks[key])
            for key in ranked[:MAX_TO_CHECK]
        ),
    )


def _key(run: Activity) -> _Key:
    return run.origin, run.destination, run.end - run.start


def _estimated_links(
    problem: Problem, vehicles: Sequence[Vehicle]
) -> Iterator[tuple[list[Activity], int]]:
    """The estimated runs between two trips of a bus, and the seconds that it has to spare."""
    layovers = {trip.id: trip.layover_seconds for trip in problem.trips}
    for vehicle in vehicles:
        day = vehicle.activities
        trips = [at for at, activity in enumerate(day) if activity.kind == "service"]
        for before, after in pairwise(trips):
            between = day[before + 1 : after]
            if between and (estimated := [run for run in between if run.source in _ESTIMATED]):
                slack = day[after].start - day[before].end - sum(a.end - a.start for a in between)
                due = layovers.get(day[before].trip or "", 0)
                if any(run.kind == "pull_in" for run in between):
                    due = max(due, problem.depot_stay_seconds)
                # A link with less than is due, such as a locked one, is exempt from the layover.
                yield estimated, slack - due if slack >= due else max(slack, 0)


def _to_check(run: Activity, uses: int, spare_seconds: int | None, breaks: int) -> RunToCheck:
    return RunToCheck(
        origin=run.origin,
        destination=run.destination,
        source=run.source or "estimate",
        minutes=round((run.end - run.start) / 60, 2),
        km=run.km,
        uses=uses,
        least_spare_minutes=None if spare_seconds is None else round(spare_seconds / 60, 2),
        broken_links=breaks,
    )
