"""What an annealing gains from ten times as long as `benchmarks.retiming` gives it."""

from benchmarks.cases import Row
from benchmarks.retiming import CASES, SECONDS, SEEDS, measure


def run() -> list[Row]:
    return [measure(CASES[0], "sv-ft", "anneal", 10 * SECONDS, [len(SEEDS)])]
