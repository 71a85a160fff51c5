"""Finds where an upload contradicts itself, so that it is refused before any job names it."""

from solver.problem.crew import Crew
from solver.problem.crew_faults import rule_faults
from solver.problem.crew_presets import with_preset
from solver.problem.defaults import with_vehicle_types
from solver.problem.fleet import Fleet
from solver.problem.job import Job
from solver.problem.names import Names
from solver.problem.notices import Remarks
from solver.problem.timetable import Timetable
from solver.problem.validation import job_faults, refuse


def check_alone(document: Timetable | Fleet, file: str) -> None:
    """Runs a job's checks on one document. The pointers start at that document."""
    if isinstance(document, Fleet):
        prefix, timetable, fleet = "/fleet", Timetable.model_construct(trips=()), document
    else:
        prefix, timetable, fleet = "/timetable", document, Fleet()
    fleet = with_vehicle_types(fleet, timetable.trips, Remarks())
    refuse(
        fault.model_copy(
            update={"file": file, "pointer": (fault.pointer or "").removeprefix(prefix)}
        )
        for fault in job_faults(Job(timetable="-"), timetable, fleet, Names.of(timetable))
    )


def check_crew_alone(crew: Crew, file: str) -> None:
    """Its stations are checked once a job gives it a timetable."""
    refuse(
        fault.model_copy(update={"file": file, "pointer": (fault.pointer or "")[len("/crew") :]})
        for fault in rule_faults(with_preset(crew, Remarks()))
    )
