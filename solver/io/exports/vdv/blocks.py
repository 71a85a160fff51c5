"""Writes the plan's blocks, empty runs and shifts into a delivery that has its trips.

VDV 452 keeps journeys and blocks by day type, so a plan holds on every date of its day type.
"""

from collections.abc import Mapping, Sequence

from solver.io.exports.published import Published, PublishedDay, Step
from solver.io.exports.vdv.empty_runs import EmptyRuns
from solver.io.exports.vdv.fleet import FleetRecords
from solver.io.exports.vdv.records import Numbers, add_own_id
from solver.io.exports.vdv.tables import UNCHANGED, Tables, Values
from solver.io.findings import listed
from solver.io.vdv.delivery import whole
from solver.io.vdv.journeys import DayType, Journey, Version
from solver.io.vdv.reader import Network
from solver.io.vdv.schema import SERVICE


def has_one_day_type_each(network: Network, plan: Published) -> bool:
    """The standard gives a date one day type. A block could not join the trips of two."""
    return all(len(_day_types(network, day)) == 1 for day in plan.days)


def with_blocks(network: Network, plan: Published) -> dict[str, bytes]:
    """The files of the delivery, with the plan in place of the blocks that ran its trips."""
    writer = _BlockWriter(network, plan)
    for day in plan.days:
        writer.add_day(day, *_day_types(network, day))
    return writer.files()


def _day_types(network: Network, day: PublishedDay) -> list[DayType]:
    return [day_type for day_type, dates in network.calendar.items() if day.dates[0] in dates]


class _BlockWriter:
    def __init__(self, network: Network, plan: Published) -> None:
        self._network, self._notes = network, plan.notes
        self._tables = Tables(network.delivery)
        self._fleet = FleetRecords(self._tables, network, plan)
        self._empty_runs = EmptyRuns(self._tables, network, self._fleet)
        self._numbers = Numbers("FRT_FID", (journey.number for journey in network.journeys))
        self._journeys: dict[tuple[DayType, int], list[Values]] = {}
        self._replaced: set[tuple[DayType, int]] = set()
        self._too_early: list[str] = []

    def add_day(self, day: PublishedDay, day_type: DayType) -> None:
        own = [journey for journey in self._network.journeys if journey.day_type == day_type]
        by_id = {self._network.own_ids.of("REC_FRT", j.number): j for j in own}
        by_id |= {journey.id: journey for journey in own}
        planned = [by_id[name] for name in (*day.trips, *day.withdrawn) if name in by_id]
        kept = self._clear(day_type, own, planned)
        numbers = Numbers("UM_UID", kept, (vehicle.id for vehicle in day.result.vehicles))
        for vehicle, steps in day.blocks():
            version, kind = day_type[0], self._fleet.vehicle_type(day_type[0], vehicle.type)
            block = {"UM_UID": numbers.new(vehicle.id), "FZG_TYP_NR": kind}
            for step in steps:
                self._add_step(step, by_id[step.trip.id], block)
            first, last = (
                self._fleet.point(version, end) for end in (steps[0].origin, steps[-1].destination)
            )
            ends = {"ANF_ONR_TYP": first[0], "ANF_ORT": first[1]}
            ends |= {"END_ONR_TYP": last[0], "END_ORT": last[1]}
            self._tables.add("REC_UMLAUF", version, TAGESART_NR=day_type[1], **ends, **block)
        if len(dates := self._network.calendar[day_type]) > len(day.dates):
            self._notes.append(
                f"The plan of {day.dates[0]} holds on all {len(dates):,} dates of day type "
                f"{day_type[1]}, as VDV 452 keeps blocks by day type."
            )

    def files(self) -> dict[str, bytes]:
        by_number = {(day[0], number): rows for (day, number), rows in self._journeys.items()}
        for table, sections in self._network.delivery.sections.items():
            if "FRT_FID" in sections[0].columns:
                self._tables.change(table, lambda cells: _of_same_journeys(cells, by_number))
        self._tables.change("REC_FRT", lambda c: self._journeys.get(_key(c, "FRT_FID"), UNCHANGED))
        self._tables.change(
            "REC_UMLAUF", lambda cells: () if _key(cells, "UM_UID") in self._replaced else UNCHANGED
        )
        if self._too_early:
            self._notes.append(
                "VDV 452 has no time before midnight, so the runs that lead to these trips are "
                f"left out: {listed(self._too_early, 3)}."
            )
        return self._tables.files()

    def _clear(
        self, day_type: DayType, own: Sequence[Journey], planned: Sequence[Journey]
    ) -> set[int]:
        """Takes out the planned trips' blocks with their empty runs. Gives the blocks that stay."""
        taken = {journey.number for journey in planned}
        others = {j.block for j in own if j.block and not j.runs_empty and j.number not in taken}
        used = {journey.block for journey in planned if journey.block}
        replaced = used - others
        self._replaced |= {(day_type, block) for block in replaced}
        for journey in own:
            if journey.number in taken or journey.block in replaced:
                self._journeys[day_type, journey.number] = []
        if mixed := sorted(used & others):
            self._notes.append(
                "These blocks also have trips that were not planned, and keep those and their "
                f"old empty runs: {listed(map(str, mixed), 3)}."
            )
        stated = {block for of_day, block in self._network.blocks if of_day == day_type}
        return (stated | {journey.block for journey in own if journey.block}) - replaced

    def _add_step(self, step: Step, journey: Journey, block: Values) -> None:
        (version, day), activity = journey.day_type, step.activity
        if activity.trip:
            start = (journey.start or 0) + activity.start - step.trip.departure
            number = self._numbers.new() if step.rank else journey.number
            if step.rank:
                add_own_id(self._tables, version, "REC_FRT", number, step.trip_name)
            values = {"FRT_FID": number, "FRT_START": start, "FAHRTART_NR": SERVICE, **block}
            self._journeys[journey.day_type, journey.number].append(values)
        elif activity.start < 0:
            self._too_early.append(step.trip.id)
        else:
            run = {"FRT_FID": self._numbers.new(), "FRT_START": int(activity.start)}
            route = self._empty_runs.route_of(step, journey)
            self._tables.add("REC_FRT", version, **run, TAGESART_NR=day, **route, **block)


def _key(cells: Mapping[str, str], column: str) -> tuple[DayType, int]:
    version, day, number = (
        whole(cells.get(name, "")) for name in ("BASIS_VERSION", "TAGESART_NR", column)
    )
    return (version, day or 0), number or 0


def _of_same_journeys(
    cells: Mapping[str, str], journeys: Mapping[tuple[Version, int], Sequence[Values]]
) -> Sequence[Values]:
    """What another table says of a journey goes with it, and is repeated for each further bus."""
    (version, _), number = _key(cells, "FRT_FID")
    numbers = [row["FRT_FID"] for row in journeys.get((version, number), [{"FRT_FID": number}])]
    return UNCHANGED if numbers == [number] else [{"FRT_FID": each} for each in numbers]
