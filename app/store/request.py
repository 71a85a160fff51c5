"""A job as it is posted, and the uploaded files that go with it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self, get_args

from pydantic import Field

from solver.errors import Fault, InputError
from solver.io.json_input import parse_json, validate
from solver.io.source import FileKind, Source, UploadKind
from solver.problem.fields import Text
from solver.problem.job import Job
from solver.problem.reading import Reading

LABEL_NAME = r"[^:=\x00-\x1f]{1,100}"
_PER_INPUT = ("columns", "sheets")


class JobRequest(Job):
    """A request for a plan. Each input is the id of an upload, or the document itself."""

    labels: dict[Annotated[str, Field(pattern=f"^{LABEL_NAME}$")], Text] = Field(
        default_factory=dict, max_length=50, description="Your own tags, to filter lists by."
    )
    webhook_url: Text | None = Field(default=None, description="Gets a POST when the job ends.")

    @classmethod
    def parse(cls, body: bytes) -> Self:
        return validate(cls, parse_json(Source("request", body)))

    def upload_ids(self) -> dict[UploadKind, str]:
        given = {kind: getattr(self, kind) for kind in get_args(UploadKind)}
        return {kind: value for kind, value in given.items() if isinstance(value, str)}


@dataclass(frozen=True)
class StoredFile:
    """An upload's bytes, and the reading options that it was uploaded with."""

    source: Source
    reading: Mapping[str, Any]


@dataclass(frozen=True)
class JobFiles:
    """The uploads that one job names."""

    by_kind: Mapping[UploadKind, StoredFile]

    def fetch(self, kind: FileKind, upload_id: str) -> Source:
        assert kind != "base", "a base is copied into its job when that is submitted"
        return self.by_kind[kind].source

    def complete(self, request: JobRequest) -> JobRequest:
        """The request, with its uploads' reading options wherever it sets none of its own."""
        own = request.reading.model_dump(exclude_unset=True)
        options = self._shared_options(settled=own) | own
        for name in _PER_INPUT:
            options[name] = {
                kind: file.reading[name][kind]
                for kind, file in self.by_kind.items()
                if kind in file.reading.get(name, ())
            } | own.get(name, {})
        return request.model_copy(update={"reading": Reading.model_validate(options)})

    def _shared_options(self, settled: Collection[str]) -> dict[str, Any]:
        """The options that hold for all of a job's files. Two uploads must not differ on one."""
        options: dict[str, Any] = {}
        for _, file in sorted(self.by_kind.items()):
            for name, value in file.reading.items():
                if value is None or name in settled or name in _PER_INPUT:
                    continue
                if options.setdefault(name, value) != value:
                    raise _conflict(name, file.source)
        return options


def _conflict(option: str, source: Source) -> InputError:
    message = (
        f"{source.name} and another of the job's files were uploaded with different values. "
        "Set one here that holds for all of them, or convert a file and upload it again."
    )
    fault = Fault(code="conflicting_reading", message=message, pointer=f"/reading/{option}")
    return InputError([fault])
