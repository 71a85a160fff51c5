"""What a reader has to say: counted warnings, assumptions and refusals."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import islice

from solver.errors import Fault, InputError
from solver.problem.fields import Notice
from solver.problem.notices import MAX_EXAMPLES, with_examples

MAX_FAULTS = 50


def refusal(
    code: str, message: str, file: str | None, row: int | None = None, column: str | None = None
) -> InputError:
    """An input error with one fault."""
    return InputError([Fault(code=code, message=message, file=file, row=row, column=column)])


def doubt(code: str, message: str, file: str | None, choices: Iterable[str]) -> InputError:
    """An input error that a setting mends, with the values to choose from."""
    return InputError([Fault(code=code, message=message, file=file, choices=tuple(choices))])


def setting_fault(code: str, message: str, pointer: str, choices: Iterable[str] = ()) -> Fault:
    """A fault in the job's own fields, which shows only against a file."""
    return Fault(code=code, message=message, pointer=pointer, choices=tuple(choices))


def quoted(text: str) -> str:
    """A user's text, short enough for a message."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(names: Iterable[str], most: int = 12) -> str:
    """The first few names, for a message."""
    shown = [quoted(name) for name in islice(names, most + 1)]
    return ", ".join(shown[:most]) + (" and more" if len(shown) > most else "") or "none"


@dataclass
class _Tally:
    count: int = 0
    examples: list[str] = field(default_factory=list)
    headline: bool = False

    def as_notice(self, code: str, message: str) -> Notice:
        if not self.count:
            return Notice(code=code, message=f"{message}.", headline=self.headline)
        return with_examples(code, message, self.count, self.examples, self.headline)


class Notices:
    """Collects notices. The same code and message make one, with a count and a few examples.

    A message has no full stop. Only the examples are kept, as a feed may have millions of faults.
    """

    def __init__(self) -> None:
        self._tallies: defaultdict[tuple[str, str], _Tally] = defaultdict(_Tally)

    def add(self, code: str, message: str, *items: str, headline: bool = False) -> None:
        """Note something about `items`, or, with none, about the input as a whole."""
        tally = self._tallies[code, message]
        tally.headline |= headline
        tally.count += len(items)
        for item in items:
            if len(tally.examples) == MAX_EXAMPLES:
                break
            if item[:200] not in tally.examples:
                tally.examples.append(item[:200])

    def add_any(
        self, code: str, message: str, items: Iterable[str], headline: bool = False
    ) -> None:
        """Note something about `items`, if there are any."""
        if found := list(items):
            self.add(code, message, *found, headline=headline)

    def absorb(self, other: "Notices") -> None:
        """Take over the notices of `other` that are new here."""
        self._tallies.update(other._tallies | self._tallies)

    def include(self, other: "Notices") -> None:
        """Add all the notices of `other`, counting on where one is here already."""
        for key, tally in other._tallies.items():
            self.add(*key, *tally.examples, headline=tally.headline)
            self._tallies[key].count += tally.count - len(tally.examples)

    def collected(self) -> tuple[Notice, ...]:
        return tuple(tally.as_notice(*key) for key, tally in self._tallies.items())


@dataclass(frozen=True)
class Findings:
    """The two lists that readers add to as they go."""

    warnings: Notices = field(default_factory=Notices)
    assumptions: Notices = field(default_factory=Notices)
