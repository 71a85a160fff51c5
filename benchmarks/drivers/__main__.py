"""python -m benchmarks.drivers INSTANCE --seconds N --out FILE"""

import argparse
import json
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
    deadline = clock.now() + max(given.seconds - SECONDS_TO_START_AND_WRITE, 0)
    instance = read_instance(given.instance)
    duties = solve_instance(instance, Budget(deadline, cores=given.cores), given.seed)
    print(f"{len(duties)} duties cost {total_cost(instance, duties):.0f}")
    given.out.write_text(json.dumps(duties))


if __name__ == "__main__":
    main()
