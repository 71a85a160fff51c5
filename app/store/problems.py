"""Every way in which a request or a job can fail, as an RFC 9457 problem document."""

from collections.abc import Iterable

from pydantic import BaseModel, ConfigDict, Field

from solver.errors import Fault, PlanningError

PROBLEM_TYPES: dict[str, tuple[int, str]] = {
    "bad_request": (400, "The request is malformed"),
    "unauthorized": (401, "A valid API key is needed"),
    "forbidden": (403, "Without API keys the service answers only its own machine and page"),
    "not_found": (404, "There is no such thing"),
    "method_not_allowed": (405, "This route does not take that method"),
    "no_result": (409, "The job has no schedule"),
    "job_not_ended": (409, "The job has not ended"),
    "rules_broken": (409, "The edited plan breaks rules"),
    "too_large": (413, "The request is too large"),
    "invalid_input": (422, "The input is not valid"),
    "idempotency_key_reused": (422, "The Idempotency-Key was used for another request"),
    "no_schedule": (422, "No schedule exists"),
    "out_of_time": (422, "No schedule was found in the time given"),
    "out_of_memory": (422, "The job needs more memory than it may use"),
    "queue_full": (429, "Too many jobs are waiting"),
    "internal_error": (500, "The service made a mistake"),
    "too_many_attempts": (500, "The job was interrupted too often"),
    "unavailable": (503, "The service cannot answer at the moment"),
}


class ProblemDocument(BaseModel):
    """An RFC 9457 problem. Program against `code`; `errors` lists each fault in an input."""

    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)

    type: str
    """A URN that ends in the `code`."""
    title: str
    """What this kind of problem is."""
    status: int
    """Its HTTP status."""
    code: str = Field(examples=["invalid_input"])
    """A stable name for this kind of problem."""
    detail: str
    """What went wrong this time, and what to do about it."""
    errors: tuple[Fault, ...] = ()
    """Each fault in the input, with its place."""


class ServiceError(Exception):
    """A refusal by the service. `code` is a key of `PROBLEM_TYPES`."""

    def __init__(self, code: str, detail: str) -> None:
        super().__init__(code, detail)
        self.code = code
        self.detail = detail

    def __str__(self) -> str:
        return self.detail


def problem(code: str, detail: str, faults: Iterable[Fault] = ()) -> ProblemDocument:
    status, title = PROBLEM_TYPES[code]
    return ProblemDocument(
        type=f"urn:omloop:problem:{code}",
        title=title,
        status=status,
        code=code,
        detail=_writable(detail),
        errors=tuple(map(_writable_fault, faults)),
    )


def problem_of(error: PlanningError | ServiceError) -> ProblemDocument:
    if isinstance(error, ServiceError):
        return problem(error.code, error.detail)
    first, *others = error.faults
    more = f" (and {len(others)} more, under `errors`)" if others else ""
    return problem(error.code, f"{first}{more}", error.faults)


def _writable(text: str) -> str:
    """Messages quote users' text, and JSON text can hold half a surrogate pair."""
    return text.encode(errors="backslashreplace").decode()


def _writable_fault(fault: Fault) -> Fault:
    texts = {name: _writable(value) for name, value in fault if isinstance(value, str)}
    return fault.model_copy(update=texts)
