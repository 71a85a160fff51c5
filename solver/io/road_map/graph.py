"""Builds a map's routing graph with OSRM's programs, and keeps it for later plans.

The graph is a multi-level Dijkstra one. A contraction hierarchy answers faster, but takes longer to
build than a city's tables take to answer.
"""

import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from pathlib import Path

import osrm
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from solver.cores import usable_cores
from solver.errors import InputError
from solver.io.findings import refusal
from solver.io.road_map.extract import Extract, damaged

MAX_CACHED_GRAPHS = 8

_OSRM = Path(osrm.__file__).parent
_PROFILE = Path(__file__).with_name("bus.lua")
_GRAPH = "map.osrm"
_FINISHED = "finished"
"""A file that marks a whole graph. It is touched at each use."""


@contextmanager
def graph_of(extract: Extract) -> Iterator[Path]:
    """The graph's base path. No other process builds or removes it until the context ends."""
    digest = hashlib.sha256(version("osrm-bindings").encode() + _PROFILE.read_bytes())
    digest.update(extract.data)
    with ExitStack() as stack:
        cache = _cache_folder() or Path(
            stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
        )
        folder = cache / digest.hexdigest()[:32]
        stack.enter_context(_lock(folder))
        if not (folder / _FINISHED).exists():
            _build(extract, folder)
            _remove_least_recently_used(cache)
        (folder / _FINISHED).touch()
        yield folder / _GRAPH


def _cache_folder() -> Path | None:
    """None where it cannot be written."""
    folder = Path(os.environ.get("OMLOOP_CACHE_DIR") or user_cache_path("omloop")) / "maps"
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
        return folder.resolve()
    return None


def _lock(folder: Path, timeout: float = -1) -> FileLock:
    return FileLock(folder.with_suffix(".lock"), timeout=timeout)


def _build(extract: Extract, folder: Path) -> None:
    """It is made under another name, so a program that outlives a killed build cannot spoil it."""
    for leftover in folder.parent.glob(f"{folder.name}*/"):
        shutil.rmtree(leftover, ignore_errors=True)
    try:
        with tempfile.TemporaryDirectory(prefix=f"{folder.name}.", dir=folder.parent) as scratch:
            made = Path(scratch, "graph")
            made.mkdir()
            file = Path(scratch, "map.osm.pbf" if extract.format == "pbf" else "map.osm")
            file.write_bytes(extract.data)
            _run(extract, "extract", file, "--profile", _PROFILE, "--output", made / _GRAPH)
            _run(extract, "partition", made / _GRAPH)
            _run(extract, "customize", made / _GRAPH)
            made.rename(folder)
    except OSError as error:
        raise _not_built(extract, f"{error.strerror} in {folder.parent}") from None


def _run(extract: Extract, step: str, *arguments: str | Path) -> None:
    """The programs are started directly. Under OSRM's own launcher a kill would not reach them."""
    libraries = _OSRM.with_name("osrm_bindings.libs")  # Windows finds them on the path.
    environment = os.environ | {
        "LUA_PATH": str(_OSRM / "share" / "profiles" / "?.lua"),
        "PATH": os.pathsep.join([str(libraries), *os.get_exec_path()]),
    }
    options = "--threads", str(usable_cores()), "--verbosity", "ERROR"
    ran = subprocess.run(
        [_OSRM / "bin" / f"osrm-{step}", *arguments, *options],
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        errors="replace",
    )
    if ran.returncode:
        raise _failure(extract, ran.stdout)


def _failure(extract: Extract, log: str) -> InputError:
    if "no edges remaining" in log:
        message = "the map has no road that a bus may use. Take an extract with all its highways"
        return refusal("no_roads", message, extract.name)
    if fault := re.search(r"(PBF error|XML parsing error)[^\n\x1b]*", log):
        return damaged(extract.name, fault[0])
    said = re.sub(r"\x1b\[\d*m|\[[^\]]*\]", "", log).split()
    return _not_built(extract, " ".join(said)[-300:] or "it was ended, perhaps for lack of memory")


def _not_built(extract: Extract, reason: str) -> InputError:
    message = f"the router could not prepare this map: {reason}"
    return refusal("map_not_built", message, extract.name)


def _remove_least_recently_used(cache: Path) -> None:
    """Leaves room for one more."""
    used = {}
    for mark in cache.glob(f"*/{_FINISHED}"):
        with suppress(OSError):
            used[mark.parent] = mark.stat().st_mtime
    for folder in sorted(used, key=used.__getitem__, reverse=True)[MAX_CACHED_GRAPHS - 1 :]:
        with suppress(OSError, Timeout), _lock(folder, timeout=0):
            (folder / _FINISHED).unlink()
            shutil.rmtree(folder)
