"""The public bus driver scheduling instances, against their best published values.

Run as `python -m benchmarks driver_instances[:INSTANCE[=SECONDS],...]`, such as `50_21`.
"""

import csv
import time
from collections.abc import Iterator, Sequence

from benchmarks.cases import Row, in_fresh_process, peak_megabytes
from benchmarks.drivers.checker import total_cost
from benchmarks.drivers.instances import read_instance, solve_instance
from solver import clock
from solver.column_generation.budget import Budget
from solver.cores import usable_cores
from tests.shared import SHARED

FOLDER = SHARED / "benchmarks" / "drivers"
SECONDS_UP_TO_LEGS = {170: 30, 520: 120, 1000: 300}
LONGEST_SECONDS = 600


def run(chosen: Sequence[str] = ()) -> Iterator[Row]:
    rows = csv.DictReader((FOLDER / "best_known.csv").read_text().splitlines())
    known = {row["instance"].removeprefix("realistic_"): row for row in rows}
    for name, _, given in (each.partition("=") for each in chosen or known):
        legs = int(known[name]["legs"])
        usual = (seconds for most, seconds in SECONDS_UP_TO_LEGS.items() if legs <= most)
        yield in_fresh_process(_measure, known[name], float(given or next(usual, LONGEST_SECONDS)))


def _measure(known: dict[str, str], seconds: float) -> Row:
    instance, began = read_instance(FOLDER / f"{known['instance']}.json.gz"), time.monotonic()
    with peak_megabytes() as peak:
        duties = solve_instance(instance, Budget(clock.now() + seconds, cores=usable_cores()))
    cost = total_cost(instance, duties)
    return {
        "instance": known["instance"],
        "legs": int(known["legs"]),
        "seconds": round(time.monotonic() - began),
        "duties": len(duties),
        "cost": round(cost),
        "% above authors": round(100 * (cost / int(known["authors_best"]) - 1), 2),
        "% above record": round(100 * (cost / int(known["record"]) - 1), 2),
        "peak MB": peak(),
    }
