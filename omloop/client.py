"""A client of the HTTP API: upload, submit, wait with progress, download."""

import datetime
import json
import math
import os
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Literal, Self
from urllib.parse import quote

import httpx
from pydantic import ValidationError

from omloop.documents import ApiError, Event, JobProgress, JobState, ProblemDocument, Upload

UploadKind = Literal["timetable", "passenger_counts", "fleet", "deadheads", "map", "crew", "duties"]
FilePath = str | os.PathLike[str]

_UPLOAD_PATHS = {
    "timetable": "/v1/timetables",
    "passenger_counts": "/v1/passenger-counts",
    "fleet": "/v1/fleets",
    "deadheads": "/v1/deadheads",
    "crew": "/v1/crews",
    "duties": "/v1/duties",
    "map": "/v1/maps",
}
_PASSING_STATUSES = (502, 503, 504)
_RETRY_PAUSE_SECONDS = 0.5
_STREAM_SILENCE_SECONDS = 45


class Client:
    """A connection to one service. Raises `ApiError` for a refusal.

    Where the service is out of reach, whatever is safe to repeat is tried again for
    `retry_seconds`. After that, httpx's error is raised.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        key: str | None = None,
        *,
        timeout_seconds: float = 600,
        retry_seconds: float = 30,
    ) -> None:
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        timeout = httpx.Timeout(timeout_seconds, connect=10)
        self._http = httpx.Client(base_url=url, headers=headers, timeout=timeout)
        self._retry_seconds = retry_seconds

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def upload(
        self, kind: UploadKind, file: FilePath, *, reading: Mapping[str, Any] | None = None
    ) -> Upload:
        """Upload a file, to name it in jobs by its `id`. `reading` is as in a job."""
        options = {"reading": json.dumps(dict(reading))} if reading else {}
        with Path(file).open("rb") as content:
            answer = self._http.post(_UPLOAD_PATHS[kind], files={"file": content}, data=options)
        return Upload.model_validate(_checked(answer).json())

    def delete_upload(self, kind: UploadKind, upload_id: str) -> None:
        _checked(self._http.delete(f"{_UPLOAD_PATHS[kind]}/{quote(upload_id, safe='')}"))

    def submit(self, job: Mapping[str, Any], *, idempotency_key: str | None = None) -> JobState:
        """Queue a job. A key is made if none is given, so that a retry never makes a second."""
        return JobState.model_validate(self._create("/v1/jobs", job, idempotency_key))

    def rerun(
        self, job_id: str, changes: Mapping[str, Any], *, idempotency_key: str | None = None
    ) -> JobState:
        """Queue a job again with `changes` merged in. None puts a field back to its default."""
        path = f"{_job_path(job_id)}/rerun"
        return JobState.model_validate(self._create(path, changes, idempotency_key))

    def compare(
        self,
        job: Mapping[str, Any],
        kind: Literal["models", "trade-off", "electric"] = "models",
        *,
        idempotency_key: str | None = None,
    ) -> dict[str, Any]:
        """Queue a job under each model, as the trade-off's five plans, or as the electric study.

        Each of the answer's `scenarios` has a `job` to wait for.
        """
        return self._create(f"/v1/comparisons?kind={quote(kind)}", job, idempotency_key)

    def comparison(self, comparison_id: str) -> dict[str, Any]:
        """A comparison's scenarios, each with a `row` of figures once it has a schedule."""
        return dict(self._request("GET", f"/v1/comparisons/{quote(comparison_id, safe='')}").json())

    def job(self, job_id: str) -> JobState:
        return JobState.model_validate(self._request("GET", _job_path(job_id)).json())

    def jobs(
        self, *, status: Sequence[str] = (), labels: Mapping[str, str] | None = None
    ) -> Iterator[JobState]:
        """The jobs with any of these statuses and all of these labels, newest first."""
        query = {
            "status": [status] if isinstance(status, str) else list(status),
            "label": [f"{name}:{value}" for name, value in (labels or {}).items()],
        }
        while True:
            page = self._request("GET", "/v1/jobs", params=query).json()
            yield from map(JobState.model_validate, page["items"])
            if page["next_cursor"] is None:
                return
            query["cursor"] = [page["next_cursor"]]

    def events(self, job_id: str, *, after: int = 0) -> Iterator[Event]:
        """The job's events up to `done`, going on where it left off if the connection drops."""
        return filter(None, self._follow(job_id, after))

    def wait(
        self,
        job_id: str,
        on_progress: Callable[[JobProgress], object] | None = None,
        *,
        timeout_seconds: float | None = None,
    ) -> JobState:
        """The job once it has ended, in whichever way.

        `TimeoutError` comes up to 15 seconds after `timeout_seconds`, and leaves the job running.
        """
        deadline = math.inf if timeout_seconds is None else time.monotonic() + timeout_seconds
        for event in self._follow(job_id, after=0):
            if event and event.name == "done":
                return JobState.model_validate(event.data)
            if event and event.name == "progress" and on_progress:
                on_progress(JobProgress.model_validate(event.data))
            if time.monotonic() > deadline:
                break
        raise TimeoutError(f"{job_id} has not ended after {timeout_seconds} seconds")

    def result(self, job_id: str) -> dict[str, Any]:
        """The result, or the best so far. `omloop.Result.model_validate` gives it types, and
        `omloop.PeriodResult.model_validate` does so for a job with `dates`."""
        return dict(self._request("GET", f"{_job_path(job_id)}/result").json())

    def download(
        self,
        job_id: str,
        format: str,
        file: FilePath,
        *,
        all_dates: bool = False,
        date: datetime.date | str | None = None,
    ) -> Path:
        """Write an export: `gtfs`, `tods`, `vdv452`, `netex`, `csv`, `duties`, `charges`, `xlsx`,
        `html`, `mps` or `deadheads`. With `date`, it is that of one date of the job's period."""
        path = f"{_job_path(job_id)}/exports/{quote(format, safe='')}"
        query = {"all_dates": all_dates} | ({"date": str(date)} if date else {})
        Path(file).write_bytes(self._request("GET", path, params=query).content)
        return Path(file)

    def empty_runs(self, job: Mapping[str, Any], file: FilePath) -> Path:
        """Write the empty runs that the job would use, as a catalogue. Nothing is planned."""
        content, headers = json.dumps(dict(job), default=str), {"Content-Type": "application/json"}
        answer = self._request("POST", "/v1/empty-runs", content=content, headers=headers)
        Path(file).write_bytes(answer.content)
        return Path(file)

    def price_edits(
        self, job_id: str, edits: Mapping[str, Any] | FilePath, *, date: str | None = None
    ) -> dict[str, Any]:
        """The `cost` and `violations` of the job's plan with these edits. Nothing is stored.

        `edits` has the `buses` and `duties` that differ, or is the path of an edited `blocks.csv`.
        In a period they are to the day type of `date`, by default the busiest.
        """
        path = f"{_job_path(job_id)}/edits/price"
        params = {"date": date} if date else {}
        return dict(self._request("POST", path, content=_edits_body(edits), params=params).json())

    def save_edits(
        self,
        job_id: str,
        edits: Mapping[str, Any] | FilePath,
        *,
        name: str | None = None,
        date: str | None = None,
        accept_violations: bool = False,
        idempotency_key: str | None = None,
    ) -> JobState:
        """Save the edited plan as a new job that has ended, and whose `parent_id` is this one."""
        answer = self._request(
            "POST",
            f"{_job_path(job_id)}/edits",
            content=_edits_body(edits),
            params={"accept_violations": accept_violations}
            | {key: text for key, text in (("name", name), ("date", date)) if text},
            headers={"Idempotency-Key": idempotency_key or str(uuid.uuid4())},
        )
        return JobState.model_validate(answer.json())

    def rename(self, job_id: str, name: str) -> JobState:
        answer = self._request("POST", f"{_job_path(job_id)}/rename", params={"name": name})
        return JobState.model_validate(answer.json())

    def cancel(self, job_id: str) -> JobState:
        """Ask the job to stop and keep its best schedule. `wait` gives its end."""
        return JobState.model_validate(self._request("POST", f"{_job_path(job_id)}/cancel").json())

    def delete(self, job_id: str) -> None:
        _checked(self._http.delete(_job_path(job_id)))

    def _create(self, path: str, body: Mapping[str, Any], key: str | None) -> dict[str, Any]:
        headers = {"Idempotency-Key": key or str(uuid.uuid4()), "Content-Type": "application/json"}
        # As text, a date is what a job's JSON holds.
        content = json.dumps(dict(body), default=str)
        return dict(self._request("POST", path, content=content, headers=headers).json())

    def _request(self, method: str, path: str, **options: Any) -> httpx.Response:
        patience = _Patience(self._retry_seconds)
        while True:
            try:
                return _checked(self._http.request(method, path, **options))
            except (httpx.TransportError, ApiError) as error:
                patience.wait_or_raise(error)

    def _follow(self, job_id: str, after: int) -> Iterator[Event | None]:
        """The events, and None for each other sign of life."""
        path, patience = f"{_job_path(job_id)}/events", _Patience(self._retry_seconds)
        while True:
            try:
                with self._http.stream(
                    "GET",
                    path,
                    headers={"Last-Event-ID": str(after)},
                    timeout=_STREAM_SILENCE_SECONDS,
                ) as answer:
                    for event in _parse_events(_checked(answer).iter_bytes()):
                        patience.renew()
                        after = event.number if event else after
                        yield event
                        if event and event.name == "done":
                            return
                time.sleep(_RETRY_PAUSE_SECONDS)
            except (httpx.TransportError, ApiError) as error:
                patience.wait_or_raise(error)
            yield None


class _Patience:
    """How long a run of passing failures may last."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._ends: float | None = None

    def renew(self) -> None:
        self._ends = None

    def wait_or_raise(self, error: httpx.TransportError | ApiError) -> None:
        self._ends = self._ends or time.monotonic() + self._seconds
        lasting = isinstance(error, httpx.UnsupportedProtocol | httpx.LocalProtocolError) or (
            isinstance(error, ApiError) and error.status not in _PASSING_STATUSES
        )
        if lasting or time.monotonic() >= self._ends:
            raise error
        time.sleep(_RETRY_PAUSE_SECONDS)


def _job_path(job_id: str) -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}"


def _edits_body(edits: Mapping[str, Any] | FilePath) -> bytes:
    if isinstance(edits, Mapping):
        return json.dumps(dict(edits)).encode()
    return Path(edits).read_bytes()


def _checked(answer: httpx.Response) -> httpx.Response:
    if answer.is_success:
        return answer
    try:
        problem = ProblemDocument.model_validate_json(answer.read())
    except ValidationError:
        detail = f"{answer.url} answered {answer.status_code} {answer.reason_phrase}."
        problem = ProblemDocument(status=answer.status_code, code="http_error", detail=detail)
    raise ApiError(problem)


def _parse_events(chunks: Iterator[bytes]) -> Iterator[Event | None]:
    """httpx's own `iter_lines` would also split at a line separator within a job's name."""
    unfinished = b""
    for chunk in chunks:
        *blocks, unfinished = (unfinished + chunk).split(b"\n\n")
        for block in blocks:
            fields = dict(line.partition(": ")[::2] for line in block.decode().split("\n"))
            if "data" in fields:
                yield Event(int(fields["id"]), fields["event"], json.loads(fields["data"]))
            else:
                yield None
