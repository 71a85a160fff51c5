"""Times the reading of feeds, its growth with size, and the refusal of oversize input.

Run as `python -m benchmarks.reading`; `benchmarks.refusals` has the files of too many rows.
Each figure comes from a fresh process under a 1 GB cap on its address space. Seconds are processor
time, and memory is the growth of the peak, after imports.
"""

import csv
import io
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from importlib import import_module
from pathlib import Path

from solver.errors import InputError
from solver.io import limits
from solver.io.files import read_path
from solver.io.inspect import summarise
from tests.shared import SHARED

MEMORY_CAP_BYTES = 2**30
COPIES = 10
_ID_COLUMNS = {"trip_id", "route_id", "stop_id", "parent_station", "shape_id", "block_id"}

Row = dict[str, object]


def run() -> list[Row]:
    feeds = {path.stem: path for path in sorted((SHARED / "feeds").glob("*.zip"))}
    rows = {name: measure(path) for name, path in feeds.items()}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if "swu-ulm" in feeds:
            larger = measure(multiplied(feeds["swu-ulm"], folder / f"swu-ulm-x{COPIES}.zip"))
            for figure in ("seconds", "megabytes"):
                ratio = float(str(larger[figure])) / float(str(rows["swu-ulm"][figure]))
                larger[f"{figure} ratio"] = round(ratio, 1)
            rows["larger"] = larger
        return [*rows.values(), measure(_swollen_zip(folder)), measure(_deep_json(folder))]


def measure(path: Path) -> Row:
    command = [sys.executable, "-m", "benchmarks.reading", str(path)]
    # Each thread of NumPy's linear algebra reserves address space, and reading uses none.
    printed = subprocess.check_output(command, env={**os.environ, "OMP_NUM_THREADS": "1"})
    return {"input": path.stem, **json.loads(printed)}


def _read_capped(path: Path) -> Row:
    resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))
    import_module("solver.io.gtfs.reader")
    before, start = peak_kilobytes(), time.process_time()
    try:
        summary = summarise("timetable", read_path(path))
        outcome = f"{summary.trip_count:,} trips, {summary.block_count:,} blocks"
    except InputError as error:
        outcome = f"refused: {error.faults[0].message}"
    return {
        "outcome": outcome,
        "seconds": round(time.process_time() - start, 3),
        "megabytes": round((peak_kilobytes() - before) / 1024, 1),
    }


def peak_kilobytes() -> int:
    """This process's own peak. `getrusage` would start from that of its parent."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])


def multiplied(feed: Path, target: Path) -> Path:
    """The feed with `COPIES` of every route, trip, stop and shape."""
    with (
        zipfile.ZipFile(feed) as original,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as larger,
    ):
        for name in original.namelist():
            header, *rows = csv.reader(io.StringIO(original.read(name).decode("utf-8-sig")))
            places = [at for at, column in enumerate(header) if column in _ID_COLUMNS]
            with io.TextIOWrapper(larger.open(name, "w"), "utf-8", newline="") as file:
                writer = csv.writer(file)
                writer.writerow(header)
                for copy in range(COPIES if places else 1):
                    writer.writerows(_renamed(row, places, copy) for row in rows if row)
    return target


def _renamed(row: list[str], places: list[int], copy: int) -> list[str]:
    row = row.copy()
    for at in places:
        row[at] = row[at] and f"{copy}{row[at]}"
    return row


def _swollen_zip(folder: Path) -> Path:
    """A small zip that unpacks to more than the cap on memory."""
    path = folder / "swollen-zip.zip"
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive,
        archive.open("stop_times.txt", "w") as file,
    ):
        for _ in range(MEMORY_CAP_BYTES // 2**20 + 1):
            file.write(b"0" * 2**20)
    return path


def _deep_json(folder: Path) -> Path:
    path = folder / "deep-json.json"
    path.write_bytes(b"[" * (limits.MAX_JSON_BYTES // 2) + b"]" * (limits.MAX_JSON_BYTES // 2))
    return path


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(_read_capped(Path(sys.argv[1]))))
    else:
        print(*run(), sep="\n")
