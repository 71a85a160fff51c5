"""How soon the Gantt chart of a large plan is drawn, and how smoothly it pans.

Run as `python -m benchmarks.gantt [JOB.json]`; the default job is Vilnius. Its `sv-ft` schedule is
opened as a report in headless Chromium at 1440 by 900 pixels. Drawing is timed from the start of
loading the file to the frame after the first paint. Panning scrolls both ways on every frame and
counts the paints. Figures are medians of five runs. It exits with 1 over 1 s or under 30 frames.
"""

import json
import statistics
import sys
import tempfile
from pathlib import Path

from app.web.report import render_report
from solver import solve
from solver.io.load import load_problem
from solver.problem.job import Job
from tests.browser import Tab, chromium
from tests.shared import SHARED

VILNIUS = SHARED / "cases" / "large" / "vilnius.json"
REPEATS = 5
MAX_DRAW_MS, MIN_FRAMES_PER_SECOND = 1000, 30

# Every paint of the chart sets the canvas's transform once.
COUNT_PAINTS = """
window.paints = 0;
window.drawn = new Promise((resolve) => {
  const { setTransform } = CanvasRenderingContext2D.prototype;
  CanvasRenderingContext2D.prototype.setTransform = function (...values) {
    if (window.paints++ === 0) requestAnimationFrame(() => resolve(performance.now()));
    setTransform.apply(this, values);
  };
});
"""

_PAN = """async (chart) => {
  const [start, before] = [performance.now(), window.paints];
  for (let frame = 1; frame <= 120; frame += 1) {
    const share = frame / 120;
    chart.scrollTo(
      share * (chart.scrollWidth - chart.clientWidth),
      share * (chart.scrollHeight - chart.clientHeight),
    );
    await new Promise(requestAnimationFrame);
  }
  return ((window.paints - before) * 1000) / (performance.now() - start);
}"""


def run(job_path: Path = VILNIUS) -> list[dict[str, object]]:
    job = Job(**json.loads(job_path.read_text()) | {"model": "sv-ft"})
    result = solve(load_problem(job, fetch=None))
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        report = Path(folder) / "report.html"
        report.write_text(render_report(result), "utf-8")
        runs = [_measure(Tab(browser), report) for _ in range(REPEATS)]
    draw_ms, whole_day, zoomed = map(statistics.median, zip(*runs, strict=True))
    return [
        {
            "case": job_path.stem,
            "trips": result.figures.trip_count,
            "buses": result.vehicle_count,
            "draw ms": round(draw_ms),
            "frames/s, whole day": round(whole_day, 1),
            "frames/s, zoomed": round(zoomed, 1),
        }
    ]


def _measure(tab: Tab, report: Path) -> tuple[float, float, float]:
    tab.page.add_init_script(COUNT_PAINTS)
    page = tab.open(report.as_uri(), "schedule")
    draw_ms = page.evaluate("window.drawn")
    whole_day = page.locator(".gantt").evaluate(_PAN)
    page.get_by_label("Zoom in").click(click_count=2)
    zoomed = page.locator(".gantt").evaluate(_PAN)
    page.close()
    if tab.errors:
        raise RuntimeError(tab.errors)
    return draw_ms, whole_day, zoomed


if __name__ == "__main__":
    (row,) = run(*map(Path, sys.argv[1:]))
    print(json.dumps(row, indent=2))
    slowest = min(row["frames/s, whole day"], row["frames/s, zoomed"])
    sys.exit(row["draw ms"] > MAX_DRAW_MS or slowest < MIN_FRAMES_PER_SECOND)
