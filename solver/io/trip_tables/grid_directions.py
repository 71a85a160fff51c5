"""Divides a grid into its directions, each with the facts that stand above or below its trips."""

import math
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import pairwise

from solver.io.tables.cells import key
from solver.io.tables.days import read_days
from solver.io.tables.layout import Column
from solver.io.trip_tables import columns
from solver.io.trip_tables.grid_cells import HALF_DAY, NOTES, fact_of, is_connection, stop_name
from solver.io.trip_tables.grid_shapes import Grid, Series
from solver.problem.fields import DAY_SECONDS

SecondsOf = Callable[[str], int | None]

_LONGEST_STEP_SECONDS = 3600
"""From stop to stop. Across an empty row, a longer one begins another grid."""
_LONGEST_STEP_BACK_SECONDS = 9 * 3600
"""A longer one is a clock that starts again at noon or midnight."""


@dataclass
class Direction:
    """Stops in their order. `unread` are series that are neither a stop nor a known fact."""

    facts: dict[Column, Series] = field(default_factory=dict)
    stops: list[Series] = field(default_factory=list)
    unread: list[Series] = field(default_factory=list)

    @property
    def series(self) -> list[Series]:
        return sorted(
            (*self.facts.values(), *self.stops, *self.unread), key=lambda each: each.number
        )


def directions(
    grid: Grid, seconds_of: SecondsOf, is_time: Callable[[str], bool]
) -> Iterator[Direction]:
    series = list(_named(grid.series, is_time))
    gaps = {b.number for (a, _), (b, _) in pairwise(series) if b.number > a.number + 1}
    if len(gaps) == len(series) - 1 > 1:
        gaps = set()
    current = Direction()
    for at, (each, fact) in enumerate(series):
        later = [stop.label for stop, kind in series[at + 1 :] if kind is None]
        if fact is _UNREAD:
            current.unread.append(each)
        elif fact is not None:
            if current.stops and later and (fact in current.facts or each.number in gaps):
                yield current
                current = Direction()
            current.facts.setdefault(fact, each)
        else:
            if (
                current.stops
                and later
                and _starts_again(current.stops, each, later, each.number in gaps, seconds_of)
            ):
                yield current
                # Across a gap, the trips of one row or column have nothing to do with each other.
                current = Direction(
                    {} if each.number in gaps and grid.is_turned else dict(current.facts)
                )
            current.stops.append(each)
    if current.stops:
        yield current


_UNREAD = Column("unread")


def _named(
    series: list[Series], is_time: Callable[[str], bool]
) -> Iterator[tuple[Series, Column | None]]:
    """Each series with its fact, or as a stop. A blank name is that of the stop before."""
    stop = ""
    for each in series:
        texts = each.cells.values()
        has_times = any(map(is_time, texts))
        if texts and all(key(text) in ("am", "pm") for text in texts):
            yield each, HALF_DAY
        elif fact_of(each.label) in (None, columns.ID) and texts and _are_days(texts):
            yield each, columns.DAYS
        elif fact := fact_of(each.label):
            yield each, fact
        elif not (stop or has_times) and _are_trip_numbers(texts):
            yield each, columns.ID
        elif (
            not stop
            and not stop_name(each.label)
            and (not has_times or all(map(str.isdigit, texts)))
        ):
            is_numbered = all(any(map(str.isdigit, text)) for text in texts)
            yield each, columns.ID if is_numbered else NOTES
        elif has_times and not is_connection(each.label) and (stop_name(each.label) or stop):
            stop = stop_name(each.label) or stop
            yield each._replace(label=stop), None
        else:
            yield each, _UNREAD


def _are_days(texts: Collection[str]) -> bool:
    """Single letters and digits are more often the trips' names."""
    is_worded = all(len(text) > 1 and text[0].isalpha() for text in texts)
    return is_worded and len(read_days(texts)) == len(set(texts))


def _are_trip_numbers(texts: Collection[str]) -> bool:
    return len(set(texts)) == len(texts) > 1 and all(text[-1].isdigit() for text in texts)


def _starts_again(
    stops: list[Series], stop: Series, later: list[str], after_gap: bool, seconds_of: SecondsOf
) -> bool:
    """Whether a stop is the first of another direction. A loop meets its first stop only last."""
    names = [each.label for each in stops]
    if len(set(names)) < 2:
        return False
    steps = [
        (end - start) % DAY_SECONDS
        for trip, text in stop.cells.items()
        if (end := seconds_of(text)) is not None
        and (start := seconds_of(stops[-1].cells.get(trip, ""))) is not None
    ]
    steps_back = sum(step > DAY_SECONDS - _LONGEST_STEP_BACK_SECONDS for step in steps)
    if 2 * steps_back > len(steps) and (after_gap or stop.label in names):
        return True
    if after_gap and min(steps, default=math.inf) > _LONGEST_STEP_SECONDS and names[0] not in later:
        return True
    if stop.label == names[-1]:
        return later[0] in names and (after_gap or names[0] in later)
    return after_gap and stop.label in names
