"""Reads every file of a delivery, and settles on which dates each journey and block runs."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Sequence

from solver.io.findings import Notices
from solver.io.netex.calendar import Calendar, Dates
from solver.io.netex.journeys import Block, Journey, Journeys
from solver.io.netex.network import Network
from solver.io.netex.values import UnreadableError
from solver.io.netex.xml import Element, stream
from solver.io.translation.parts import Part
from solver.problem.reading import Reading


class Delivery:
    """A reference may lead to any file, so nothing is resolved before all of them are read."""

    def __init__(self, parts: Sequence[Part], reading: Reading, warnings: Notices) -> None:
        self.warnings = warnings
        self.calendar, self.network = Calendar(), Network()
        self.written = Journeys(self.calendar)
        handlers = {
            **self.calendar.handlers(),
            **self.network.handlers(),
            **self.written.handlers(),
        }
        forgiving = {name: self._forgiving(handler) for name, handler in handlers.items()}
        for part in parts:
            self.calendar.file = self.network.file = part.path
            stream(part, forgiving, reading.encoding)
        self._dated: defaultdict[str, dict[datetime.date, bool]] = defaultdict(dict)
        self._blocks: defaultdict[str, list[tuple[Block, Dates | None]]] = defaultdict(list)
        self._blocks_by_id = {block.id: block for block in self.written.blocks}
        self._resolve_dated_journeys()

    def dates_of(self, journey: Journey) -> Dates:
        """A dated journey adds its date, or takes it away where it is cancelled or replaced."""
        dates, dated = self.calendar.dates(journey.validity), self._dated.get(journey.id)
        if not dated:
            return dates
        usual = dates if journey.validity.day_types or not any(dated.values()) else ()
        return frozenset(date for date in (*usual, *dated) if dated.get(date, True))

    def is_dated(self, journey: Journey) -> bool:
        """Whether the calendar knows it, though it may be cancelled on every date."""
        return journey.id in self._dated

    def blocks_of(self, journey: Journey) -> list[tuple[Block, Dates | None]]:
        """The blocks that run it, the latest published first. Each has its dates, if it has any."""
        found = list(self._blocks.get(journey.id, ()))
        if journey.block:
            found.append((self._block(journey.block, journey), None))
        return sorted(found, key=lambda each: each[0].published, reverse=True)

    def _block(self, name: str, journey: Journey) -> Block:
        return self._blocks_by_id.get(name) or Block(name, journey.validity, "", ("", ""), (), "")

    def _resolve_dated_journeys(self) -> None:
        journeys = {journey.id: journey for journey in self.written.journeys}
        days: dict[str, tuple[str, datetime.date]] = {}
        for each in self.written.dated:
            day = each.day
            date = self.calendar.operating_day(day, each.file) if isinstance(day, str) else day
            if date is None:
                message = "These dated journeys name an operating day that is missing"
                self.warnings.add("orphan_rows", message, f"{each.id} ({each.file})")
            elif each.journey in journeys:
                runs = self._dated[each.journey]
                runs[date] = runs.get(date, True) and each.runs
                days[each.id] = each.journey, date
                if each.block:
                    block = self._block(each.block, journeys[each.journey])
                    self._blocks[each.journey].append((block, frozenset([date])))
        for block in self.written.blocks:
            dated = block.validity.day_types or block.validity.conditions
            dates = self.calendar.dates(block.validity) if dated else None
            for name in block.journeys:
                journey, date = days.get(name, (name, None))
                self._blocks[journey].append((block, frozenset([date]) if date else dates))

    def _forgiving(self, handler: Callable[[Element], None]) -> Callable[[Element], None]:
        def handle(element: Element) -> None:
            try:
                handler(element)
            except UnreadableError as error:
                message = f"Each {element.name} with a value that cannot be read is left out"
                example = f"{self.calendar.file} line {error.line}, {error.name}: {error}"
                self.warnings.add("unreadable_cells", message, example)

        return handle
