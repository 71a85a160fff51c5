"""A job's period, written FIRST..LAST."""

import datetime
from dataclasses import dataclass
from typing import Any, Self

from pydantic_core import CoreSchema, core_schema

MAX_DATES = 400

_EXAMPLE = "2027-01-04..2027-01-10"


@dataclass(frozen=True)
class DateRange:
    """Both ends are included."""

    first: datetime.date
    last: datetime.date

    @classmethod
    def parse(cls, value: object) -> Self:
        if isinstance(value, cls):
            return value
        ends = value.split("..") if isinstance(value, str) else []
        if isinstance(value, dict) and value.keys() == {"first", "last"}:
            ends = [value["first"], value["last"]]
        try:
            first, last = (datetime.date.fromisoformat(str(end).strip()) for end in ends)
        except ValueError:
            raise ValueError(f"write the dates as FIRST..LAST, such as {_EXAMPLE}") from None
        if last < first:
            raise ValueError(f"the last date, {last}, lies before the first, {first}")
        if (count := (last - first).days + 1) > MAX_DATES:
            raise ValueError(f"these are {count:,} dates, and a period may have {MAX_DATES}")
        return cls(first, last)

    def dates(self) -> list[datetime.date]:
        days = range(self.first.toordinal(), self.last.toordinal() + 1)
        return list(map(datetime.date.fromordinal, days))

    def __str__(self) -> str:
        return f"{self.first}..{self.last}"

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls.parse, serialization=core_schema.to_string_ser_schema()
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        date = "[0-9]{4}-[0-9]{2}-[0-9]{2}"
        return {"type": "string", "pattern": rf"^{date}\.\.{date}$", "examples": [_EXAMPLE]}
