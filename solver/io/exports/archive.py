"""Tables as CSV bytes, and files as a zip that is the same on every run."""

import csv
import io
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import IO

Row = Mapping[str, object]

_MAX_COMMENT_BYTES = 2**16 - 1


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def table_bytes(rows: Iterable[Row]) -> bytes:
    """A table whose header is every key of its rows."""
    rows = list(rows)
    header = list(dict.fromkeys(key for row in rows for key in row))
    return csv_bytes([header, *([row.get(key) for key in header] for row in rows)])


def new_zip(file: IO[bytes], notes: Sequence[str]) -> zipfile.ZipFile:
    """Notes go in the zip's comment, where they travel with it and disturb no reader."""
    archive = zipfile.ZipFile(file, "w")
    archive.comment = "\n".join(dict.fromkeys(notes)).encode()[:_MAX_COMMENT_BYTES]
    return archive


def new_member(archive: zipfile.ZipFile, name: str, huge: bool = False) -> IO[bytes]:
    """A stream into the zip. Only a `huge` file may pass 2 GB: old tools cannot read those."""
    entry = zipfile.ZipInfo(name)
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.external_attr = 0o644 << 16
    return archive.open(entry, "w", force_zip64=huge)


def zip_bytes(files: Mapping[str, bytes], notes: Sequence[str] = ()) -> bytes:
    packed = io.BytesIO()
    with new_zip(packed, notes) as archive:
        for name, data in files.items():
            with new_member(archive, name) as member:
                member.write(data)
    return packed.getvalue()
