"""The runs that a job lists, by station and by time of day."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple

import numpy as np

from solver.arrays import Flags
from solver.errors import Fault
from solver.problem.fleet import Deadhead
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.problem import RunSource
from solver.problem.validation import pointer, refuse

Pair = tuple[str, str]
"""Where a run starts and ends."""


class Run(NamedTuple):
    seconds: int
    km: float | None
    source: RunSource = RunSource.CATALOGUE


Runs = dict[Pair, Run]


@dataclass(frozen=True)
class Catalogue:
    """Direct runs. Those in `bands` hold from their key's first second up to its second one."""

    runs: Runs = field(default_factory=dict)
    bands: dict[tuple[int, int], Runs] = field(default_factory=dict)

    @property
    def pairs(self) -> list[Pair]:
        return [pair for runs in (self.runs, *self.bands.values()) for pair in runs]

    @property
    def places(self) -> list[str]:
        return list(dict.fromkeys(name for pair in self.pairs for name in pair))

    @property
    def changes(self) -> list[int]:
        """The times at which a band starts or ends, in order."""
        return sorted({time for band in self.bands for time in band})

    def covers(self, places: Sequence[str]) -> bool:
        """Whether it has a run between every two of the places, at all times."""
        return all(pair in self.runs for pair in permutations(places, 2))

    def lacks(self, places: Sequence[str]) -> Flags:
        """For each two of the places, whether it has no run that holds at all times."""
        rows = [[a != b and (a, b) not in self.runs for b in places] for a in places]
        return np.array(rows, np.bool_).reshape(len(places), len(places))

    def banded_at(self, time: int) -> Runs:
        """The runs whose band holds at that time. Merged platforms may have two: the slower."""
        holding: Runs = {}
        for (start, end), runs in self.bands.items():
            if start <= time < end:
                for pair, run in runs.items():
                    _keep_slower(holding, pair, run)
        return holding


def read_catalogue(
    deadheads: Sequence[Deadhead], garage_runs: Sequence[Deadhead], names: Names, remarks: Remarks
) -> Catalogue:
    """The runs by station. Of several for one pair, as between merged platforms, the slowest.

    The timetable's `garage_runs` hold for the pairs that the job's `deadheads` leave out.
    """
    refuse(_band_faults(deadheads))
    catalogue = Catalogue()
    repeated = []
    for each in deadheads:
        pair = names.place(each.origin), names.place(each.destination)
        if pair[0] == pair[1]:
            continue
        runs = catalogue.runs
        if each.start is not None and each.end is not None:
            runs = catalogue.bands.setdefault((int(each.start), int(each.end)), {})
        run = Run(round(each.minutes * 60), each.km, _source(each))
        if runs.get(pair, run) != run:
            repeated.append(" to ".join(pair))
        _keep_slower(runs, pair, run)
    for each in garage_runs:
        pair = names.place(each.origin), names.place(each.destination)
        if pair[0] != pair[1]:
            run = Run(round(each.minutes * 60), each.km, RunSource.TIMETABLE)
            catalogue.runs.setdefault(pair, run)
    remarks.assume(
        "unchecked_empty_runs",
        "The deadheads give estimate or map as the source of these runs. Clear the source of those "
        "that you have checked",
        (f"{d.origin} to {d.destination}" for d in deadheads if _source(d).is_estimated),
    )
    message = "The catalogue has several runs for one pair of places, so the slowest is used"
    remarks.warn("repeated_deadhead", message, repeated)
    return catalogue


def _source(deadhead: Deadhead) -> RunSource:
    return RunSource[deadhead.source.upper()]


def _keep_slower(runs: Runs, pair: Pair, run: Run) -> None:
    if pair not in runs or run.seconds > runs[pair].seconds:
        runs[pair] = run


def _band_faults(deadheads: Sequence[Deadhead]) -> Iterator[Fault]:
    bands = defaultdict(list)
    for position, run in enumerate(deadheads):
        if run.start is None and run.end is None:
            continue
        what = f"The empty run from {run.origin!r} to {run.destination!r}"
        if run.start is None or run.end is None:
            yield Fault(
                code="incomplete_band",
                message=f"{what} has only one of start and end. Give both, or neither.",
                pointer=pointer("deadheads", position, "end" if run.end is None else "start"),
            )
        elif run.end <= run.start:
            yield Fault(
                code="empty_band",
                message=f"{what} holds from {run.start} to {run.end}, which is never. Write times "
                "after midnight as 24:10:00 and so on.",
                pointer=pointer("deadheads", position, "end"),
            )
        else:
            bands[what].append((run.start, run.end, position))
    for what, spans in bands.items():
        latest, *others = sorted(spans)
        for span in others:
            if span[0] < latest[1] and deadheads[span[2]] != deadheads[latest[2]]:
                yield Fault(
                    code="overlapping_bands",
                    message=f"{what} has one time from {latest[0]} to {latest[1]} and another "
                    f"from {span[0]} to {span[1]}. Let one end before the other starts.",
                    pointer=pointer("deadheads", span[2], "start"),
                )
            if span[1] > latest[1]:
                latest = span
