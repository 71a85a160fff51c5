"""The files of an upload that belong to one format, told from how each begins."""

import io
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import IO

from solver.io.archive import Archive, is_zip
from solver.io.encoding import unicode_encoding
from solver.io.source import Source

TELLING_BYTES = 2**14


@dataclass(frozen=True)
class Part:
    """One file: a member of `archive`, or else the whole upload."""

    path: str
    source: Source
    archive: Archive | None

    @property
    def size(self) -> int:
        return self.archive.size(self.path) if self.archive else len(self.source.data)

    def open(self) -> AbstractContextManager[IO[bytes]]:
        if self.archive:
            return self.archive.open(self.path)
        return nullcontext(io.BytesIO(self.source.data))

    def head(self, size: int = TELLING_BYTES) -> bytes:
        with self.open() as stream:
            return stream.read(size)


def all_parts(source: Source) -> list[Part]:
    if not is_zip(source):
        return [Part(source.name, source, None)]
    archive = Archive(source)
    return [Part(path, source, archive) for path in sorted(archive.paths)]


def opening_text(head: bytes) -> str:
    """The start of a file, decoded well enough to find its keywords."""
    return head.decode(unicode_encoding(head) or "latin-1", "replace")
