"""New ids that clash with none in the feed."""

import datetime
from collections.abc import Iterable


class Names:
    def __init__(self, taken: Iterable[str]) -> None:
        self._taken = set(taken)

    def new(self, wanted: str) -> str:
        """`wanted`, or where that is taken, `wanted.2` and on."""
        name, attempt = wanted, 1
        while name in self._taken:
            attempt += 1
            name = f"{wanted}.{attempt}"
        self._taken.add(name)
        return name


def gtfs_date(date: datetime.date) -> str:
    return date.isoformat().replace("-", "")


def dated_id(trip: str, date: datetime.date) -> str:
    """The id of a trip on a plan's dates, where other dates need its own."""
    return f"{trip}-{gtfs_date(date)}"
