"""Pricing and saving edits to a stored plan. All of this runs in a reader process."""

import datetime
import gc
import json
from dataclasses import dataclass

from pydantic import Field

from app.api.intake import idempotency_of, replayed
from app.api.outputs import job_inputs
from app.settings import Settings
from app.store import jobs
from app.store.admission import NewJob, admit_edited
from app.store.database import open_database
from app.store.documents import Document, JobState
from app.store.problems import ServiceError
from app.store.request import JobRequest
from solver.editing import duty_offers, editor, fleet, offers, period, table
from solver.editing.edits import DutyOffer, Edits, Offer, TypeNeed
from solver.io.findings import Notices
from solver.io.json_input import parse_json, validate
from solver.io.period import load_day_or_period
from solver.io.source import Source
from solver.problem.fields import Notice
from solver.schedule.duties import Duty
from solver.schedule.period import parse_result
from solver.schedule.result import Cost, Figures, Result, Vehicle, Violation


class PricedEdits(Document):
    """What a plan would be with some edits."""

    cost: Cost
    """What it would cost per day."""
    cost_change: float
    """The money per day that the edits add. It is negative where they save."""
    vehicle_count: int
    """How many vehicles it would take."""
    figures: Figures
    """Its vehicles, hours, kilometres, loads and savings."""
    violations: tuple[Violation, ...]
    """Each place at which it breaks a rule."""
    warnings: list[Notice] = Field(description="Those that the plan does not have already.")
    vehicles: list[Vehicle] = Field(description="The buses that are new or differ from the plan's.")
    removed_vehicles: list[str] = Field(description="The ids of the plan's buses that are gone.")
    duties: list[Duty] = Field(description="The duties that are new or differ from the plan's.")
    removed_duties: list[str] = Field(description="The ids of the plan's duties that are gone.")


@dataclass(frozen=True)
class Body:
    """Edits as they were posted: as JSON, or as a table of all blocks.

    In a period they are to the day type of the `date`.
    """

    data: bytes
    is_json: bool
    date: datetime.date | None = None

    def read(self, own: "editor.Editor", warnings: Notices) -> Edits:
        if self.is_json:
            return validate(Edits, parse_json(Source("request", self.data)))
        source = Source("blocks", self.data)
        return table.read_blocks(source, own.problem, warnings, own.days.planned)


def price_edits(settings: Settings, job: JobState, body: Body) -> PricedEdits:
    plan, result = _edited(settings, job, body)
    buses, duties = {bus.id: bus for bus in plan.vehicles}, {duty.id: duty for duty in plan.duties}
    told = {(notice.code, notice.count) for notice in plan.warnings}
    return PricedEdits(
        cost=result.cost,
        cost_change=round(result.cost.total - plan.cost.total, 2),
        vehicle_count=result.vehicle_count,
        figures=result.figures,
        violations=result.violations,
        warnings=[
            n for n in result.warnings if (n.code, n.count) not in told and n.code != "broken_rules"
        ],
        vehicles=[bus for bus in result.vehicles if bus != buses.get(bus.id)],
        removed_vehicles=sorted(buses.keys() - {bus.id for bus in result.vehicles}),
        duties=[duty for duty in result.duties if duty != duties.get(duty.id)],
        removed_duties=sorted(duties.keys() - {duty.id for duty in result.duties}),
    )


def list_offers(
    settings: Settings, job: JobState, body: Body, vehicle: str, trip: str
) -> list[Offer]:
    own = _opened(settings, job).editor_on(body.date)
    return offers.offers_for(own, body.read(own, Notices()), vehicle, trip)


def list_duty_offers(
    settings: Settings, job: JobState, body: Body, vehicle: str, time: int
) -> list[DutyOffer]:
    problem = _opened(settings, job).editor_on(body.date).problem
    return duty_offers.duty_offers_for(problem, _edited(settings, job, body)[1], vehicle, time)


def explain_fleet(settings: Settings, job: JobState, body: Body) -> list[TypeNeed]:
    own = _opened(settings, job).editor_on(body.date)
    days = own.days_of(own.vehicles(body.read(own, Notices())))
    return fleet.explain_fleet(own.problem, own.links, days)


def todays_vehicles(settings: Settings, job: JobState, date: datetime.date | None) -> list[Vehicle]:
    return _opened(settings, job).editor_on(date).todays_vehicles()


def save_edits(
    settings: Settings,
    organisation: str,
    job: JobState,
    body: Body,
    name: str | None,
    accept_violations: bool,
    key: str | None,
) -> JobState:
    """The new job has the request of the one that was edited, but for its name and webhook."""
    posted = json.dumps([name, body.data.decode("latin-1"), str(body.date)]).encode()
    idempotency = idempotency_of(key, f"edits of {job.id}", posted)
    if earlier := replayed(settings, organisation, idempotency):
        return earlier.job
    _, result = _edited(settings, job, body)
    if result.violations and not accept_violations:
        detail = f"{result.warnings[0].message} Mend that, or save with accept_violations=true."
        raise ServiceError("rules_broken", detail)
    result = _opened(settings, job).with_day(body.date, result)
    name = name or f"{(job.name or 'Plan').removesuffix(', edited')[:150]}, edited"
    document = result.model_copy(update={"name": name, "parent": job.id}).model_dump_json()
    with open_database(settings).begin() as db:
        request = json.loads(jobs.read_request(db, job.id)) | {"name": name}
        request.pop("webhook_url", None)
        text = json.dumps(request).encode()
        new = NewJob(JobRequest.parse(text), text)
        return admit_edited(db, organisation, new, job.id, document.encode(), idempotency)


def _edited(settings: Settings, job: JobState, body: Body) -> tuple[Result, Result]:
    own, warnings = _opened(settings, job).editor_on(body.date), Notices()
    assert own.plan is not None, "a stored plan is being edited"
    edits = body.read(own, warnings)
    return own.plan, own.result(edits, warnings.collected())


_KEPT_JOBS = 2
_OPENED: dict[str, "period.Editors"] = {}
"""By job. A job that has ended never changes, so its files are read once for many edits."""


def _opened(settings: Settings, job: JobState) -> "period.Editors":
    if not job.ended:
        raise ServiceError(
            "job_not_ended", "Stop the job, or wait for its end, then edit its plan."
        )
    if job.id not in _OPENED:
        with open_database(settings).begin() as db:
            document = jobs.require_result(db, job)
        request, files = job_inputs(settings, job)
        planned = load_day_or_period(request, files.fetch)
        _OPENED[job.id] = period.Editors(planned, parse_result(document))
        if len(_OPENED) > _KEPT_JOBS:
            del _OPENED[next(iter(_OPENED))]
        # Else the garbage collector walks the whole plan during each edit, a third of its time.
        gc.collect()
        gc.freeze()
    return _OPENED[job.id]
