"""From the rows of one run, stop by stop, to its highest load."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from solver.io.counts.observations import Balance
from solver.io.plausibility.loads import FAULTY_LOAD
from solver.io.tables.table import Table

Figures = Sequence[float | None]


@dataclass(frozen=True)
class Measures:
    """A table's figures. `column` is the one that decides: a load wins over boardings."""

    column: str
    per_stop: bool
    loads: Figures
    boardings: Figures
    alightings: Figures | None
    sequences: Figures
    stops: Sequence[str]

    @property
    def counts_all_boardings(self) -> bool:
        """Whether all who board count as on board at once, for want of anything better."""
        return self.column == "boardings" and self.alightings is None

    @cached_property
    def _is_numbered(self) -> bool:
        return any(each is not None for each in self.sequences)

    def runs(self, rows: list[int], route: Sequence[str]) -> Iterator[list[int]]:
        """A trip's rows as its runs, each in stop order. A repeated stop is of another run.

        `route` are the trip's stops, if the timetable has them.
        """
        if not self.per_stop:
            yield from ([row] for row in rows)
        elif any(self.sequences[row] is None for row in rows):
            # A row without a stop is the whole trip's total, which the others break down.
            at_stops = [row for row in rows if self._is_stop(row)]
            yield self._along(route, at_stops or rows)
        else:
            seen: Counter[float | None] = Counter()
            runs: dict[int, list[int]] = {}
            for row in sorted(rows, key=lambda row: self.sequences[row] or 0):
                seen[self.sequences[row]] += 1
                runs.setdefault(seen[self.sequences[row]], []).append(row)
            yield from runs.values()

    def highest_load(self, run: list[int]) -> float | None:
        if len(run) == 1 and (only := self.loads[run[0]]) is not None:
            return only
        if loads := [load for row in run if (load := self.loads[row]) is not None]:
            return max(loads)
        if all(self.boardings[row] is None for row in run):
            return None
        if self.alightings is None:
            return sum(self.boardings[row] or 0 for row in run)
        # An overflow among the alightings must spoil the run, as one among the boardings does.
        overflows = (off for row in run if (off := self.alightings[row] or 0) >= FAULTY_LOAD)
        return max(*self._walk(run, floor=0), *overflows)

    def balance(self, run: list[int]) -> Balance | None:
        """Only where the load is worked out from those who board and alight."""
        if self.column != "boardings" or self.alightings is None or not self._is_stop(run[0]):
            return None
        steps = self._walk(run, floor=-math.inf)
        return Balance(min(steps), max(steps), steps[-1])

    def busiest_row(self, run: list[int]) -> int:
        return run[0] if len(run) == 1 else max(run, key=self._largest_figure)

    def _largest_figure(self, row: int) -> float:
        alighting = self.alightings[row] if self.alightings else None
        return self.loads[row] or max(self.boardings[row] or 0, alighting or 0)

    def _walk(self, run: list[int], floor: float) -> list[float]:
        """The load after each alighting and each boarding. Counters miss people, hence `floor`."""
        # A whole trip's total has no stop, and there nobody alights before boarding.
        alightings = self.alightings if self._is_stop(run[0]) else None
        load = 0.0
        loads: list[float] = []
        for row in run:
            least = max(floor, load - (alightings[row] or 0)) if alightings else load
            load = least + (self.boardings[row] or 0)
            loads += least, load
        return loads

    def _is_stop(self, row: int) -> bool:
        return bool(self.stops[row]) or self._is_numbered

    def _along(self, route: Sequence[str], rows: list[int]) -> list[int]:
        """In the route's order, if that is certain, and otherwise in the file's."""
        stops = [self.stops[row] for row in rows]
        is_certain = len(set(stops)) == len(stops) and all(route.count(stop) == 1 for stop in stops)
        return sorted(rows, key=lambda row: route.index(self.stops[row])) if is_certain else rows


def read_measures(table: Table) -> Measures:
    """Per stop, a column that is only called passengers is read as the load on board."""
    per_stop = table.has_values("stop") or table.has_values("stop_sequence")
    walkable = per_stop and table.has_values("boardings") and table.has_values("alightings")
    order = ("load", "boardings") if walkable else ("load", "passengers", "boardings")
    present = [name for name in order if name in table]
    column = next(filter(table.has_values, present), present[0])
    blank = [None] * len(table)
    return Measures(
        column=column,
        per_stop=per_stop,
        loads=blank if column == "boardings" else _loads(table, column, per_stop),
        boardings=_all_doors(table, "boardings", "boarding_2")
        if walkable or column == "boardings"
        else blank,
        alightings=_all_doors(table, "alightings", "alighting_2") if walkable else None,
        sequences=table.numbers("stop_sequence"),
        stops=table.raw("stop"),
    )


def _loads(table: Table, name: str, per_stop: bool) -> Figures:
    """A counter that misses a boarding shows a load below zero at later stops."""
    if not per_stop:
        return _people(table, name)
    loads = table.numbers(name)
    below = (f"row {row}" for row, load in zip(table.rows, loads, strict=True) if (load or 0) < 0)
    table.warnings.add_any("negative_loads", "Loads below zero are read as unknown", below)
    return _checked(table, name, [None if (load or 0) < 0 else load for load in loads])


def _all_doors(table: Table, first: str, second: str) -> Figures:
    if second not in table:
        return _people(table, first)
    pairs = zip(_people(table, first), _people(table, second), strict=True)
    return [one if other is None else (one or 0) + other for one, other in pairs]


def _people(table: Table, name: str) -> Figures:
    return _checked(table, name, table.numbers(name))


def _checked(table: Table, name: str, values: Figures) -> Figures:
    message = "a count cannot be below zero"
    wrong = (at for at, value in enumerate(values) if value and value < 0)
    table.refuse(name, ((at, message) for at in wrong))
    return values
