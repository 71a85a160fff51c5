"""How soon an edit to a large plan is answered, how smoothly it drags, and how soon the rest is
planned around it.

Run as `python -m benchmarks.editing [JOB.json]`; the default job is Vilnius, under `sv-ft`, on a
real service. Each edit gives a random trip to a random other bus; times are medians of twenty,
after the first call has read the job. In headless Chromium a trip is dragged up and down, with a
move on every frame, and the paints are counted. It exits with 1 over 200 ms an edit, under 30
frames a second, or over 5 s a plan.
"""

import json
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from random import Random

from benchmarks.gantt import COUNT_PAINTS, MIN_FRAMES_PER_SECOND, VILNIUS
from omloop import Client
from tests.browser import Tab, chromium
from tests.services import PATIENCE_SECONDS, embedded_service

EDITS = 20
MAX_EDIT_MS, MAX_REPLAN_SECONDS = 200, 5
_POLL_SECONDS = 0.05

# A real press holds the trip. The moves are sent from within, as each of Playwright's own waits.
_DRAG = """async (canvas, [x, y]) => {
  const [start, before] = [performance.now(), window.paints];
  for (let frame = 1; frame <= 120; frame += 1) {
    const clientY = y + 10 + 120 * (1 - Math.cos(frame / 10));
    const where = { clientX: x, clientY, pointerType: "mouse", bubbles: true };
    canvas.dispatchEvent(new PointerEvent("pointermove", where));
    await new Promise(requestAnimationFrame);
  }
  return ((window.paints - before) * 1000) / (performance.now() - start);
}"""


def run(job_path: Path = VILNIUS) -> list[dict[str, object]]:
    job, rng = json.loads(job_path.read_text()) | {"model": "sv-ft"}, Random(0)
    with (
        tempfile.TemporaryDirectory() as folder,
        embedded_service(Path(folder)) as service,
        Client(service.url) as client,
    ):
        parent = _planned(client, client.submit(job).id)
        days = {
            bus["id"]: [step["trip"] for step in bus["activities"] if "trip" in step]
            for bus in client.result(parent)["vehicles"]
        }

        def edit() -> None:
            source, target = rng.sample(sorted(days), 2)
            moved = rng.choice(days[source])
            rest = [trip for trip in days[source] if trip != moved]
            buses = [{"id": source, "trips": rest}, {"id": target, "trips": [*days[target], moved]}]
            client.price_edits(parent, {"buses": buses})

        first, *later = (_seconds(edit) for _ in range(1 + EDITS))
        frames = _drag(service.url, parent)
        name = max(days, key=lambda each: len(days[each]))
        split = [{"id": name, "trips": days[name][:1]}, {"id": "new", "trips": days[name][1:]}]
        saved = client.save_edits(parent, {"buses": split}, accept_violations=True).id
        around = {"base": saved, "locks": {"blocks": [name, "new"]}}
        replan = _seconds(lambda: _planned(client, client.rerun(saved, around).id))
    return [
        {
            "case": job_path.stem,
            "buses": len(days),
            "first call ms": round(1000 * first),
            "edit ms": round(1000 * statistics.median(later)),
            "slowest edit ms": round(1000 * max(later)),
            "drag frames/s": round(frames, 1),
            "replan s": round(replan, 1),
        }
    ]


def _seconds(work: Callable[[], object]) -> float:
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def _planned(client: Client, job_id: str) -> str:
    """Asks often, so that the wait adds little to the time, and gives up on a job that hangs."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (job := client.job(job_id)).status != "succeeded":
        if job.status not in ("queued", "running") or time.monotonic() > deadline:
            raise RuntimeError(f"The job is {job.status}: {job.error or job.progress}")
        time.sleep(_POLL_SECONDS)
    return job_id


def _drag(url: str, job_id: str) -> float:
    with chromium() as browser:
        tab = Tab(browser)
        tab.page.add_init_script(COUNT_PAINTS)
        page = tab.open(f"{url}/", f"jobs/{job_id}/edit")
        canvas = page.locator(".gantt canvas")
        canvas.wait_for()
        page.evaluate("window.drawn")
        box = canvas.bounding_box()
        y = box["y"] + 28 + 1.5 * 26
        for x in range(int(box["x"] + box["width"]) - 5, int(box["x"]), -5):
            page.mouse.click(x, y)
            if page.locator(".offers").count():
                break
        page.mouse.down()
        frames = canvas.evaluate(_DRAG, [x, y])
        page.mouse.move(x, y + 26)
        page.mouse.up()
        page.locator("button:enabled", has_text="Undo").wait_for()
        if tab.errors:
            raise RuntimeError(tab.errors)
        return frames


if __name__ == "__main__":
    (row,) = run(*map(Path, sys.argv[1:]))
    print(json.dumps(row, indent=2))
    is_slow = row["edit ms"] > MAX_EDIT_MS or row["replan s"] > MAX_REPLAN_SECONDS
    sys.exit(is_slow or row["drag frames/s"] < MIN_FRAMES_PER_SECOND)
