"""What a result must admit about the search behind it."""

from collections.abc import Iterator

from solver.problem.fields import Notice
from solver.problem.rules import Limits
from solver.search.state import Search

UNUSED_START = Notice(
    code="start_not_used",
    message="The earlier plan to start from breaks this job's rules, so the search began afresh.",
)


def is_proven(reference: Search) -> bool:
    """Whether the reference is the cheapest, within the default gap, or is known not to exist."""
    return reference.proofs_hold and reference.best.is_within(Limits().gap)


def caveats(search: Search, reference: Search) -> Iterator[Notice]:
    if not search.has_all_trip_shifts and not search.best.settled:
        message = (
            "Trips with a protected connection, or just after midnight, were moved by themselves "
            "only as far as is safe whatever the others do. A cheaper plan may exist."
        )
        yield Notice(code="trips_held", message=message)
    if not search.proofs_hold:
        message = (
            "Some trips of no duration can follow each other in a circle within one second. One "
            "order was fixed for them, so a cheaper plan may exist and no bound is given. Give "
            "those trips their running times."
        )
        yield Notice(code="circular_instant_trips", message=message)
    elif reference is not search and not is_proven(reference):
        message = (
            "The search for the reference, sv-ft on the unmoved timetable, ended before it proved "
            "its cheapest schedule or that it has none. More seconds or a smaller gap may help."
        )
        yield Notice(code="reference_not_proven", message=message)
