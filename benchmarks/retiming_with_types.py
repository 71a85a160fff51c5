"""What `mv-st` saves with retiming, beside the least that it can cost on the unmoved timetable."""

from collections.abc import Iterator

from benchmarks.cases import KNOWN, Row
from benchmarks.retiming import CASES, measure


def run() -> Iterator[Row]:
    for case in CASES:
        yield measure(case, "mv-st", "anneal") | {"unmoved LP bound": round(KNOWN[case, "mv-st"])}
