"""NeTEx elements as text, and the ids of what an export defines or only refers to."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from xml.sax.saxutils import escape, quoteattr

from solver.io.translation.builder import Provenance
from solver.problem.fields import DAY_SECONDS, Clock
from solver.problem.geography import Point

_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_VERSION = ' version="1"'


def tag(name: str, *children: str) -> str:
    """An element of elements. With none, it is left out."""
    content = "".join(children)
    return f"<{name}>{content}</{name}>" if content else ""


def value(name: str, content: object) -> str:
    return "" if content in (None, "") else tag(name, escape(_FORBIDDEN.sub(" ", str(content))))


def members(name: str, items: Iterable[str]) -> Iterator[str]:
    """A list with a member to a line. The schema allows no empty one."""
    started = False
    for item in items:
        yield item + "\n" if started else f"<{name}>\n{item}\n"
        started = True
    if started:
        yield f"</{name}>\n"


def location(point: Point | None) -> str:
    if point is None:
        return ""
    lat, lon = (f"{degrees:.7f}" for degrees in point)
    return tag("Location", value("Longitude", lon), value("Latitude", lat))


def metres(km: float) -> str:
    return value("Distance", round(km * 1000) or None)


@lru_cache(maxsize=2**17)
def time(kind: str, seconds: int, offset: str = "DayOffset") -> str:
    """Such as a DepartureTime, with its DepartureDayOffset."""
    days, rest = divmod(seconds, DAY_SECONDS)
    return value(f"{kind}Time", Clock(rest)) + value(kind + offset, days or None)


@dataclass(frozen=True)
class Ids:
    """An id of the export is `space:Kind:name`. `source` tells those of a NeTEx timetable."""

    space: str
    source: Provenance | None

    def opening(self, kind: str, name: object, order: int | None = None) -> str:
        place = "" if order is None else f' order="{order}"'
        return f"<{kind} id={_quoted(f'{self.space}:{kind}:{name}')}{_VERSION}{place}>"

    def define(self, kind: str, name: object, *children: str, order: int | None = None) -> str:
        return f"{self.opening(kind, name, order)}{''.join(children)}</{kind}>"

    def ref(self, kind: str, name: object, element: str | None = None) -> str:
        """With a version, the schema checks that the file defines it."""
        return f"<{element or kind}Ref ref={_quoted(f'{self.space}:{kind}:{name}')}{_VERSION}/>"

    def timetable_ref(self, kind: str, name: str, element: str | None = None) -> str:
        """To a stop, line or journey of the source, or else to the export's own."""
        if self.source is None:
            return self.ref(kind, name, element)
        return f"<{element or kind}Ref ref={_quoted(self.source.ids.get((kind, name), name))}/>"


def _quoted(text: str) -> str:
    return quoteattr(_FORBIDDEN.sub(" ", text))
