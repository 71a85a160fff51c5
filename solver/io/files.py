"""Files and folders on disk, as sources."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path
from typing import IO

from solver.io import limits
from solver.io.archive import is_clutter, pack
from solver.io.findings import refusal
from solver.io.formats import NETWORK_FORMATS
from solver.io.source import WORKBOOK_SUFFIXES, Source
from solver.io.translation.parts import TELLING_BYTES, opening_text

_FOLDER_SUFFIXES = (".txt", ".csv", ".tsv", ".geojson", *WORKBOOK_SUFFIXES)


def read_path(path: Path) -> Source:
    """A file's bytes. A folder, such as an unzipped feed, is read as a zip of its tables."""
    try:
        if path.is_dir():
            return _read_folder(path)
        with path.open("rb") as file:
            return read_file(file, path.name, path.stat().st_size)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise refusal("unreadable_file", f"cannot be read: {reason}", str(path)) from error


def read_file(file: IO[bytes], name: str, size: int) -> Source:
    """An open file's bytes. One with too many bytes or lines is refused before it is in memory."""
    if limits.MAX_JSON_BYTES < size <= limits.MAX_UPLOAD_BYTES:
        _check_lines(file, name)
    if size > limits.MAX_UPLOAD_BYTES or len(data := file.read()) > limits.MAX_UPLOAD_BYTES:
        raise limits.over_limit(name, "bytes", limits.MAX_UPLOAD_BYTES)
    return Source(name, data)


def _check_lines(file: IO[bytes], name: str) -> None:
    """Only a text in which a line break is one byte is counted. Others have a NUL in their head."""
    chunks = iter(partial(file.read, 2**20), b"")
    if b"\0" not in (head := next(chunks)):
        lines = sum(chunk.count(b"\n") for chunk in chain([head], chunks))
        if lines > limits.MAX_TABLE_ROWS:
            raise limits.over_limit(name, "rows", limits.MAX_TABLE_ROWS)
    file.seek(0)


def bundle(sources: Sequence[Source]) -> Source:
    """Several files as one input, such as a table of vehicle types and one of depots."""
    if len(sources) == 1:
        return sources[0]
    files: dict[str, bytes] = {}
    for number, source in enumerate(sources, 1):
        files[f"{number}/{source.name}" if source.name in files else source.name] = source.data
    return Source(" + ".join(files), pack(files))


def _read_folder(folder: Path) -> Source:
    name = folder.resolve().name
    paths = _tables_in(folder, "*") or _tables_in(folder, "*/*")
    if not paths:
        raise refusal("unreadable_file", "the folder holds no feed and no table", str(folder))
    if len(paths) > limits.MAX_ARCHIVE_FILES:
        raise limits.over_limit(name, "files", limits.MAX_ARCHIVE_FILES)
    size = sum(path.stat().st_size for path in paths)
    if size > limits.MAX_UPLOAD_BYTES:
        raise limits.over_limit(name, "bytes", limits.MAX_UPLOAD_BYTES, "zip the folder")
    files = {_name_within(folder, path): path.read_bytes() for path in paths}
    return Source(name, pack(files))


def _name_within(folder: Path, path: Path) -> str:
    return path.relative_to(folder).as_posix().encode(errors="replace").decode()


def _tables_in(folder: Path, pattern: str) -> list[Path]:
    return sorted(
        path
        for path in folder.glob(pattern)
        if path.is_file() and not is_clutter(path.name) and _is_input(path)
    )


def _is_input(path: Path) -> bool:
    """A table goes by its name. Vendors name the files of a network as they like."""
    if path.suffix.lower() in _FOLDER_SUFFIXES:
        return True
    with suppress(OSError), path.open("rb") as file:
        text = opening_text(file.read(TELLING_BYTES))
        return any(format.begins(text) for format in NETWORK_FORMATS)
    return False
