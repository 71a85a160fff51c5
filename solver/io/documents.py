"""A job's inputs as files of JSON."""

from typing import Any

from solver.errors import InputError
from solver.io.json_input import parse_json, validate
from solver.io.source import Source
from solver.problem.crew import Crew, DutyTrip
from solver.problem.fleet import Deadhead, Fleet
from solver.problem.reading import InputKind
from solver.problem.timetable import PassengerCount, Timetable

_DOCUMENTS: dict[InputKind, Any] = {
    "timetable": Timetable,
    "passenger_counts": tuple[PassengerCount, ...],
    "fleet": Fleet,
    "deadheads": tuple[Deadhead, ...],
    "crew": Crew,
    "duties": tuple[DutyTrip, ...],
}


def read_document(kind: InputKind, source: Source) -> Any:
    """An input in JSON: the bare document, or an object that holds it under its name in a job."""
    value = parse_json(source)
    keys = (kind, "counts") if kind == "passenger_counts" else (kind,)
    if not (isinstance(value, dict) and len(value) == 1 and (key := next(iter(value))) in keys):
        return validate(_DOCUMENTS[kind], value, source.name)
    try:
        return validate(_DOCUMENTS[kind], value[key], source.name)
    except InputError as error:
        raise InputError(
            fault.model_copy(update={"pointer": f"/{key}{fault.pointer}"}) for fault in error.faults
        ) from None
