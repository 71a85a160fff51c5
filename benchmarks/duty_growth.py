"""How a job with duties fares at ten times its size, given the same seconds for each trip."""

from collections.abc import Iterator

from benchmarks.cases import Row, in_fresh_process, with_copied_trips
from benchmarks.duties import large_job, planned

CASE, SECONDS = "wta-bellingham", 20


def run() -> Iterator[Row]:
    for copies in (1, 10):
        yield in_fresh_process(_measure, copies)


def _measure(copies: int) -> Row:
    job = with_copied_trips(large_job(CASE), copies)
    _, row = planned(job, SECONDS * copies)
    return {"trips": len(job["timetable"]["trips"]), **row}
