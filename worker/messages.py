"""What passes, pickled, between the supervisor and the solver's process. Results stay JSON."""

from dataclasses import dataclass

from app.settings import Settings
from app.store.problems import ProblemDocument
from app.store.request import JobFiles
from solver.progress import Progress


@dataclass(frozen=True)
class Assignment:
    """Which job to fetch and from where, and the time that earlier attempts have used."""

    settings: Settings
    job_id: str
    spent_seconds: float


@dataclass(frozen=True)
class Task:
    """A job's input. `start` is the result that earlier attempts saved in `spent_seconds`."""

    job_id: str
    request: bytes
    files: JobFiles
    start: bytes | None
    spent_seconds: float
    cores: int | None


@dataclass(frozen=True)
class Fetching:
    """More of the job's input has arrived from the database, and the last if it is `done`."""

    done: bool


@dataclass(frozen=True)
class Report:
    progress: Progress
    result: bytes | None


@dataclass(frozen=True)
class Solved:
    result: bytes
    cancelled: bool


@dataclass(frozen=True)
class Failed:
    error: ProblemDocument


@dataclass(frozen=True)
class Died:
    """The attempt is lost `because` of this, or else the process ended with no last word."""

    because: str | None = None


Message = Fetching | Report | Solved | Failed | Died
