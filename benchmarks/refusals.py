"""Times the refusal of files that have one row more than the limit.

Run as `python -m benchmarks.refusals`. Each figure is of a whole fresh process, imports included.
"""

import io
import tempfile
import time
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

from benchmarks.cases import Row, in_fresh_process
from benchmarks.reading import peak_kilobytes
from solver.errors import InputError
from solver.io import limits
from solver.io.files import read_path
from solver.io.inspect import guess_kind, summarise
from tests.input_files import FEED


def run() -> list[Row]:
    writers = {"feed.zip": _feed, "trips.csv": _trips, "counts.csv": _counts}
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, write in writers.items():
            path = Path(folder, name)
            with path.open("wb") as file:
                count = write(file)
            size = round(path.stat().st_size / 1e6)
            rows.append({"input": name, "rows": count, "file MB": size})
            rows[-1] |= in_fresh_process(_refuse, path)
    return rows


def _refuse(path: Path) -> Row:
    try:
        source = read_path(path)
        summarise(guess_kind(source), source)
    except InputError as error:
        seconds, peak = round(time.process_time(), 1), round(peak_kilobytes() / 1024)
        return {"refusal": error.faults[0].message, "CPU s": seconds, "peak MB": peak}
    raise AssertionError(f"{path.name} was not refused")


def _feed(file: IO[bytes]) -> int:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name in FEED.keys() - {"trips.txt"}:
            archive.writestr(name, FEED[name])
        with archive.open("trips.txt", "w") as trips:
            header = "route_id,service_id,trip_id"
            return _write(trips, header, "r1,wk,trip-{}".format, limits.MAX_FEED_TRIPS + 1)


def _trips(file: IO[bytes]) -> int:
    header = "id,line,from,to,departure,arrival"
    return _write(file, header, "{},1,A,B,7:00,7:20".format, limits.MAX_FEED_TRIPS + 1)


def _counts(file: IO[bytes]) -> int:
    row = "trip-{},2026-06-15,42".format
    return _write(file, "trip_id,date,load", row, limits.MAX_TABLE_ROWS + 1)


def _write(file: IO[bytes], header: str, row: Callable[[int], str], count: int) -> int:
    with io.TextIOWrapper(file, "utf-8") as text:
        text.write(f"{header}\n")
        text.writelines(f"{row(number)}\n" for number in range(count))
    return count


if __name__ == "__main__":
    print(*run(), sep="\n")
