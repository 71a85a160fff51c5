"""Making files and tables from stored results. All of this runs in a reader process."""

import datetime
from collections.abc import Sequence
from typing import Literal

from app.settings import Settings
from app.store import jobs, uploads
from app.store.database import open_database
from app.store.documents import JobState
from app.store.request import JobFiles, JobRequest
from app.web.report import render_report
from solver.compare import ComparisonRow, comparison_row, todays_row
from solver.io.exports import Export, export
from solver.io.exports.deadheads import export_deadheads
from solver.io.load import load_problem
from solver.schedule.period import parse_result, plan_on
from solver.schedule.result import Result

ExportFormat = Literal[
    "gtfs",
    "tods",
    "vdv452",
    "netex",
    "csv",
    "xlsx",
    "html",
    "mps",
    "deadheads",
    "duties",
    "charges",
]


def export_job(
    settings: Settings,
    job: JobState,
    format: ExportFormat,
    all_dates: bool,
    date: datetime.date | None = None,
) -> Export:
    """With `date`, the file is that of one date of the job's period."""
    if format == "deadheads":
        request, files = job_inputs(settings, job, date)
        return export_deadheads(request, files.fetch)
    if format == "mps":
        # Pyomo takes seconds to load, and only this format needs it.
        from solver.program.mps import write_mps

        request, files = job_inputs(settings, job, date)
        return Export(
            "model.mps", "application/x-mps", write_mps(load_problem(request, files.fetch))
        )
    with open_database(settings).begin() as db:
        document = jobs.require_result(db, job)
    whole = parse_result(document)
    result = (plan_on(whole, date) if date else whole).model_copy(update={"name": job.name})
    if format == "html":
        return Export("report.html", "text/html; charset=utf-8", render_report(result).encode())
    request, files = job_inputs(settings, job)
    timetable = files.by_kind.get("timetable")
    return export(
        format, result, timetable.source if timetable else None, request.reading, all_dates
    )


def comparison_rows(
    settings: Settings, members: Sequence[JobState]
) -> tuple[list[ComparisonRow | None], ComparisonRow | None]:
    """A row for each job that has a schedule, and one for today's blocks."""
    rows, today = [], None
    for job in members:
        with open_database(settings).begin() as db:
            document = jobs.read_result(db, job.id) if job.has_result else None
        result = None if document is None else Result.model_validate_json(document)
        rows.append(None if result is None else comparison_row(job.scenario or "", result))
        if result is not None:
            today = today or todays_row(result)
    return rows, today


def job_inputs(
    settings: Settings, job: JobState, date: datetime.date | None = None
) -> tuple[JobRequest, JobFiles]:
    with open_database(settings).begin() as db:
        body = jobs.read_request(db, job.id)
        files = uploads.read_files(db, jobs.used_uploads(db, job.id))
    request = files.complete(JobRequest.parse(body))
    if date and request.dates:
        request = request.model_copy(update={"date": date, "dates": None})
    return request, files
