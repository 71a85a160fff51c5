"""How soon an edit to a large plan is answered, and the rest planned around it.

Run as `python -m benchmarks.editing [JOB.json]`; the default job is Vilnius, under `sv-ft`. Each
edit gives a random trip to a random other bus, through a real service. Times are medians of twenty
edits, after the first call has read the job. It exits with 1 over 200 ms an edit or 5 s a plan.
"""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from random import Random

from omloop import Client
from tests.services import embedded_service
from tests.shared import SHARED

VILNIUS = SHARED / "cases" / "large" / "vilnius.json"
EDITS = 20
MAX_EDIT_MS, MAX_REPLAN_SECONDS = 200, 5


def run(job_path: Path = VILNIUS) -> list[dict[str, object]]:
    job, rng = json.loads(job_path.read_text()) | {"model": "sv-ft"}, Random(0)
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_service(Path(folder)) as service,
        Client(service.url) as client,
    ):
        parent = client.wait(client.submit(job).id).id
        days = {
            bus["id"]: [step["trip"] for step in bus["activities"] if "trip" in step]
            for bus in client.result(parent)["vehicles"]
        }
        seconds = []
        for _ in range(1 + EDITS):
            source, target = rng.sample(sorted(days), 2)
            moved = rng.choice(days[source])
            rest = [trip for trip in days[source] if trip != moved]
            buses = [{"id": source, "trips": rest}, {"id": target, "trips": [*days[target], moved]}]
            began = time.perf_counter()
            client.price_edits(parent, {"buses": buses})
            seconds.append(time.perf_counter() - began)
        name = max(days, key=lambda each: len(days[each]))
        split = [{"id": name, "trips": days[name][:1]}, {"id": "new", "trips": days[name][1:]}]
        saved = client.save_edits(parent, {"buses": split}, accept_violations=True).id
        began = time.perf_counter()
        client.wait(client.rerun(saved, {"base": saved, "locks": {"blocks": [name, "new"]}}).id)
        replan = time.perf_counter() - began
    return [
        {
            "case": job_path.stem,
            "buses": len(days),
            "first call ms": round(1000 * seconds[0]),
            "edit ms": round(1000 * statistics.median(seconds[1:])),
            "replan s": round(replan, 1),
        }
    ]


if __name__ == "__main__":
    (row,) = run(*map(Path, sys.argv[1:]))
    print(json.dumps(row, indent=2))
    sys.exit(row["edit ms"] > MAX_EDIT_MS or row["replan s"] > MAX_REPLAN_SECONDS)
