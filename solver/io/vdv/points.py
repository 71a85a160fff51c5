"""The stop points, stops and depots of REC_ORT, and the ids that they get."""

from typing import NamedTuple

from solver.io.translation.builder import MAX_ID_CHARACTERS
from solver.io.vdv.coordinates import find_notation, read_point
from solver.io.vdv.delivery import Delivery
from solver.io.vdv.schema import DEPOT_POINT, OWN_IDS, STOP_POINT
from solver.problem.geography import Point

PointKey = tuple[int, int]
"""ONR_TYP_NR and ORT_NR."""


class NetworkPoint(NamedTuple):
    """A row of REC_ORT. `stop` is the number of the stop or depot that it is part of."""

    name: str
    position: Point | None
    stop: int | None
    stop_name: str


class OwnIds:
    """The ids of an earlier export of ours. Anything else goes by its number."""

    def __init__(self, delivery: Delivery) -> None:
        rows = delivery.rows(OWN_IDS, "TABELLE NR KENNUNG")
        self._ids = {(table, nr): name[:MAX_ID_CHARACTERS] for _, (_, table, nr, name) in rows}

    def of(self, table: str, number: int, default: str | None = None) -> str:
        return self._ids.get((table, number)) or default or str(number)


class Points:
    """Where versions differ on a point, the highest version holds."""

    def __init__(self, delivery: Delivery, own_ids: OwnIds) -> None:
        self._own_ids = own_ids
        optional = "ORT_POS_BREITE$ ORT_POS_LAENGE$ ORT_NAME ORT_REF_ORT ORT_REF_ORT_NAME"
        rows = [values for _, values in delivery.rows("REC_ORT", "ONR_TYP_NR ORT_NR", optional)]
        rows.sort(key=lambda row: row[0] or 0)
        self.notation = find_notation([(row[3], row[4]) for row in rows], delivery.warnings)
        self.by_key: dict[PointKey, NetworkPoint] = {
            (kind, number): NetworkPoint(name, read_point((lat, lon), self.notation), stop, of_stop)
            for _, kind, number, lat, lon, name, stop, of_stop in rows
        }
        # A depot's points, such as its gates in and out, are one place.
        leaders: dict[object, PointKey] = {}
        self.depots: dict[PointKey, PointKey] = {
            key: leaders.setdefault(point.stop or key, key)
            for key, point in sorted(self.by_key.items(), key=lambda item: not item[1].position)
            if key[0] == DEPOT_POINT
        }

    def id_of(self, key: PointKey) -> str:
        """A point's number. One of another kind that has a stop point's number is `kind-number`."""
        kind, number = key
        if kind == STOP_POINT:
            return self._own_ids.of("REC_ORT", number)
        clashes = kind != DEPOT_POINT or (STOP_POINT, number) in self.by_key
        return self._own_ids.of(f"REC_ORT {kind}", number, f"{kind}-{number}" if clashes else None)

    def place_of(self, key: PointKey) -> str:
        """The id of a stop point, or of the depot that a point is part of."""
        return self.id_of(self.depots.get(key, key))

    def station_id(self, stop: int) -> str:
        return self._own_ids.of("ORT_REF_ORT", stop, f"stop-{stop}")
