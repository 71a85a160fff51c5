"""A user's file, byte for byte."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from solver.problem.reading import InputKind

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


@dataclass(frozen=True)
class Source:
    """The bytes of an input. `name` appears in messages; the format is told from the content."""

    name: str
    data: bytes


UploadKind = Literal[InputKind, "map"]
FileKind = Literal[UploadKind, "base"]
Fetch = Callable[[FileKind, str], Source]
"""Gives the file behind a name in a job: an upload's id in the service, else a path."""
