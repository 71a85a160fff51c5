"""The field types that all documents share: ids, clock times, amounts and notices."""

import re
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field
from pydantic_core import CoreSchema, core_schema

from solver.described import Described

DAY_SECONDS = 24 * 3600

_CLOCK_PATTERN = r"^(-?)([0-9]{1,3}):([0-5][0-9])(?::([0-5][0-9]))?$"
_CLOCK = re.compile(_CLOCK_PATTERN)


@lru_cache(maxsize=2**17)
def clock_text(total_seconds: int) -> str:
    """As `HH:MM:SS`. A large plan's exports write each time of day many times over."""
    minutes, seconds = divmod(abs(total_seconds), 60)
    return f"{'-' if total_seconds < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"


class Clock(int):
    """Seconds from the start of the service day, written `HH:MM:SS`.

    A bare number in a document is refused: it could mean seconds, minutes or 0712.
    """

    __slots__ = ()

    @classmethod
    def parse(cls, value: object) -> Self:
        if isinstance(value, cls):
            return value
        match = _CLOCK.match(value.strip()) if isinstance(value, str) else None
        if match is None:
            raise ValueError("write the time as HH:MM:SS, such as 07:05:00 or 25:10:00")
        sign, hours, minutes, seconds = match.groups()
        total = int(hours) * 3600 + int(minutes) * 60 + int(seconds or 0)
        return cls(-total if sign else total)

    def __str__(self) -> str:
        return clock_text(int(self))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> CoreSchema:
        return core_schema.no_info_plain_validator_function(
            cls.parse, serialization=core_schema.to_string_ser_schema()
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, *_: Any) -> dict[str, Any]:
        return {"type": "string", "pattern": _CLOCK_PATTERN, "examples": ["07:12:00"]}


def _whole_number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _storable(text: str) -> str:
    if "\0" in text:
        raise ValueError("text cannot hold a NUL character")
    return text


def _not_a_truth_value(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("give a number, not true or false")
    return value


Text = Annotated[str, Field(max_length=1000), AfterValidator(_storable)]
Id = Annotated[
    str,
    Field(min_length=1, max_length=500),
    AfterValidator(_storable),
    BeforeValidator(_whole_number_as_text),
]
_NUMBER = BeforeValidator(_not_a_truth_value)
Count = Annotated[int, Field(ge=0, le=1_000_000), _NUMBER]
Passengers = Annotated[float, Field(ge=0, le=1_000_000), _NUMBER]
Amount = Annotated[float, Field(ge=0, le=1e10), _NUMBER]
Money = Annotated[float, Field(ge=0, le=1e10), _NUMBER]
Minutes = Annotated[float, Field(ge=0, le=10_000), _NUMBER]
Percent = Annotated[float, Field(ge=0, le=1000), _NUMBER]
Kilometres = Annotated[float, Field(ge=0, le=50_000), _NUMBER]
Latitude = Annotated[float, Field(ge=-90, le=90), _NUMBER]
Longitude = Annotated[float, Field(ge=-180, le=180), _NUMBER]


class Document(Described):
    """A frozen part of a job. An unknown field is an error, so a typo never changes a plan."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_by_name=True,
        serialize_by_alias=True,
    )


class Notice(Described):
    """An assumption, a warning or a broken rule."""

    model_config = ConfigDict(frozen=True)

    code: str
    """A stable name for this kind of notice."""
    message: str
    """What was found, in a sentence for a scheduler."""
    count: int | None = None
    """How many items it covers."""
    examples: tuple[str, ...] = ()
    """The first few of those items."""
    headline: bool = False
    """Whether the plan's figures mislead without this warning, so that it stands above them."""
