"""Fetching a job's input from the database.

The solver's process does this. So the memory counts towards the job's cap, a cancel can end it, and
the supervisor goes on renewing the lease however slow the link is.
"""

from collections.abc import Callable

from app.store import jobs, uploads
from app.store.database import open_database, reading
from worker.messages import Assignment, Fetching, Message, Task


def fetch_task(assignment: Assignment, send: Callable[[Message], None]) -> Task:
    settings, job_id = assignment.settings, assignment.job_id
    engine = open_database(settings)
    with reading(engine) as db:
        request, start = jobs.read_request(db, job_id), jobs.read_result(db, job_id)
        used = jobs.used_uploads(db, job_id)
        files = uploads.read_files(db, used, on_piece=lambda: send(Fetching(done=False)))
    engine.dispose()
    send(Fetching(done=True))
    return Task(job_id, request, files, start, assignment.spent_seconds, settings.solver_cores)
