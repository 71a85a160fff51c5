"""Assumptions and warnings that cover many items."""

from collections.abc import Iterable, Sequence

from solver.problem.fields import Notice

MAX_EXAMPLES = 10


def counted(code: str, message: str, items: Iterable[str], headline: bool = False) -> list[Notice]:
    """One notice for all distinct `items`, or none if there are none."""
    distinct = list(dict.fromkeys(items))
    return [with_examples(code, message, len(distinct), distinct, headline)] if distinct else []


def with_examples(
    code: str, message: str, count: int, items: Sequence[str], headline: bool = False
) -> Notice:
    """A notice about `count` items, of which `items` are the first."""
    shown = items[:3]
    rest = f" and {count - len(shown):,} more" if count > len(shown) else ""
    text = f"{message}: {', '.join(shown)}{rest}."
    examples = tuple(items[:MAX_EXAMPLES])
    return Notice(code=code, message=text, count=count, examples=examples, headline=headline)


class Remarks:
    """What was assumed and warned of while a problem is built."""

    def __init__(self, assumptions: Iterable[Notice] = (), warnings: Iterable[Notice] = ()) -> None:
        self.assumptions = list(assumptions)
        self.warnings = list(warnings)

    def assume(self, code: str, message: str, items: Iterable[str]) -> None:
        self.assumptions += counted(code, message, items)

    def warn(self, code: str, message: str, items: Iterable[str], headline: bool = False) -> None:
        self.warnings += counted(code, message, items, headline)
