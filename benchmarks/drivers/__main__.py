"""python -m benchmarks.drivers INSTANCE --seconds N --out FILE"""

import argparse
import json
import time
from pathlib import Path

from benchmarks.drivers.checker import total_cost
from benchmarks.drivers.instances import read_instance, solve_instance
from solver import clock
from solver.column_generation.budget import Budget
from solver.cores import usable_cores

SECONDS_TO_START_AND_WRITE = 1.5


def main():
    parser = argparse.ArgumentParser(description="Duties under the Austrian collective agreement.")
    parser.add_argument("instance", type=Path, help="a .json or .json.gz file")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--out", type=Path, required=True, help="gets the duties, as JSON")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--cores", type=int, default=usable_cores())
    given = parser.parse_args()
    seconds = max(given.seconds - SECONDS_TO_START_AND_WRITE, 0)
    latest = time.monotonic() + seconds  # Here compiling counts, which the solver's clock omits.
    budget = Budget(clock.now() + seconds, lambda: time.monotonic() > latest, given.cores)
    instance = read_instance(given.instance)
    duties = solve_instance(instance, budget, given.seed)
    print(f"{len(duties)} duties cost {total_cost(instance, duties):.0f}")
    given.out.write_text(json.dumps(duties))


if __name__ == "__main__":
    main()
