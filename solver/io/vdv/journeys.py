"""The calendar, the journeys of REC_FRT and the blocks of REC_UMLAUF."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from solver.io import limits
from solver.io.findings import quoted
from solver.io.gtfs.values import parse_date
from solver.io.vdv.delivery import Delivery, whole
from solver.io.vdv.points import OwnIds, PointKey
from solver.io.vdv.schema import POSITIONING, PULL_IN, PULL_OUT, SERVICE

Version = int | None
DayType = tuple[Version, int]
"""BASIS_VERSION and TAGESART_NR."""
RouteKey = tuple[Version, int, str]
"""BASIS_VERSION, LI_NR and STR_LI_VAR."""


@dataclass(frozen=True, slots=True)
class Journey:
    """A record of REC_FRT. `start` is None where `written_start` cannot be read."""

    id: str
    row: int
    number: int
    day_type: DayType
    route: RouteKey
    time_group: int
    kind: int
    start: int | None
    written_start: str
    block: int | None
    vehicle_type: int | None
    through_start: bool
    through_end: bool

    @property
    def runs_empty(self) -> bool:
        return self.kind in (PULL_OUT, PULL_IN, POSITIONING)


class Block(NamedTuple):
    ends: tuple[PointKey, ...]
    vehicle_type: int | None


def read_calendar(delivery: Delivery) -> dict[DayType, frozenset[datetime.date]]:
    """Each day type's dates. On a date, only the version that last came into force counts."""
    starts = sorted(
        (date, version or 0)
        for row, (version, text) in delivery.rows("BASIS_VER_GUELTIGKEIT", "VER_GUELTIGKEIT$")
        if (date := _date(delivery, "BASIS_VER_GUELTIGKEIT", row, text))
    )
    stated: defaultdict[datetime.date, list[DayType]] = defaultdict(list)
    for row, (version, text, number) in delivery.rows("FIRMENKALENDER", "BETRIEBSTAG$ TAGESART_NR"):
        if date := _date(delivery, "FIRMENKALENDER", row, text):
            stated[date].append((version, number))
    dates: defaultdict[DayType, set[datetime.date]] = defaultdict(set)
    for date, day_types in stated.items():
        versions = {version or 0 for version, _ in day_types}
        in_force = [version for start, version in starts if start <= date and version in versions]
        chosen = in_force[-1] if in_force else min(versions)
        for day_type in day_types:
            if (day_type[0] or 0) == chosen:
                dates[day_type].add(date)
    return {day_type: frozenset(found) for day_type, found in dates.items()}


def _date(delivery: Delivery, table: str, row: int, text: str) -> datetime.date | None:
    date = parse_date(text) or parse_date("".join(reversed(text.split("."))))
    if date is None:
        message = "These cells are no date as YYYYMMDD, and their records are left out"
        example = f"{delivery.place(table, row)}, {quoted(text)}"
        delivery.warnings.add("unreadable_cells", message, example)
    return date


def read_journeys(delivery: Delivery, own_ids: OwnIds) -> list[Journey]:
    """A journey's id is its FRT_FID. Where that recurs, its version and day type are added."""
    journeys: dict[str, Journey] = {}
    seen: set[tuple[DayType, int]] = set()
    required = "FRT_FID FRT_START$ LI_NR STR_LI_VAR TAGESART_NR FGR_NR"
    optional = "FAHRTART_NR UM_UID FZG_TYP_NR DURCHBI_FRT_START DURCHBI_FRT_ENDE"
    for row, values in delivery.rows("REC_FRT", required, optional):
        version, number, start, line, variant, day, group, kind, block, bus, *through = values
        if ((version, day), number) in seen:
            message = "An id is repeated in REC_FRT; its first record is kept"
            example = f"{number} ({delivery.place('REC_FRT', row)})"
            delivery.warnings.add("duplicate_id", message, example)
            continue
        seen.add(((version, day), number))
        if len(seen) > limits.MAX_FEED_TRIPS:
            raise limits.over_limit(delivery.file_of("REC_FRT"), "trips", limits.MAX_FEED_TRIPS)
        name = own_ids.of("REC_FRT", number)
        if name in journeys:
            name = f"{name}-{version}-{day}"
        journeys[name] = Journey(
            id=name,
            row=row,
            number=number,
            day_type=(version, day),
            route=(version, line, variant),
            time_group=group,
            kind=kind or SERVICE,
            start=whole(start),
            written_start=start,
            block=block or None,
            vehicle_type=bus or None,
            through_start=bool(through[0]),
            through_end=bool(through[1]),
        )
    return list(journeys.values())


def read_blocks(delivery: Delivery) -> dict[tuple[DayType, int], Block]:
    optional = "ANF_ONR_TYP ANF_ORT END_ONR_TYP END_ORT FZG_TYP_NR"
    return {
        ((version, day), block): Block((tuple(ends[:2]), tuple(ends[2:])), bus or None)
        for _, (version, day, block, *ends, bus) in delivery.rows(
            "REC_UMLAUF", "TAGESART_NR UM_UID", optional
        )
    }
