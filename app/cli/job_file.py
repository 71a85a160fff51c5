"""A job from a file and the command's flags, and the files that it names."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from app.cli.outputs import RESULT_FILE
from solver.errors import Fault, InputError
from solver.io.crew_inputs import read_crew
from solver.io.files import bundle, read_path
from solver.io.findings import Findings
from solver.io.json_input import validate
from solver.io.load import is_job, parse_job
from solver.io.source import FileKind, Source, UploadKind
from solver.problem.crew import Crew
from solver.problem.delays import Delays
from solver.problem.fields import Document
from solver.problem.job import Job
from solver.problem.reading import Reading
from solver.problem.rules import Locks, Retiming, Rules

Flags = Mapping[str, Any]
"""A command's parsed flags by their parameter names. One that was not given is None or empty."""

Section = TypeVar("Section", bound=Document)

_INPUT_FLAGS: Mapping[FileKind, str] = {
    "passenger_counts": "counts",
    "fleet": "fleet",
    "deadheads": "deadheads",
}
_ONE_FILE_FLAGS: tuple[FileKind, ...] = ("map", "base", "duties")


class LocalFiles:
    """Finds a job's inputs: at a flag's paths, or else beside the job's file. Each is read once."""

    def __init__(self, job_path: Path, given: Mapping[FileKind, Sequence[Path]]) -> None:
        self._folder = job_path.parent
        self._given = given
        self.paths = [job_path]
        self.sources: dict[FileKind, Source] = {}

    def fetch(self, kind: FileKind, name: str) -> Source:
        if kind not in self.sources:
            paths = self._given.get(kind, [self._folder / name])
            if kind == "base":
                paths = [path / RESULT_FILE if path.is_dir() else path for path in paths]
            self.paths += paths
            self.sources[kind] = bundle([read_path(path) for path in paths])
        return self.sources[kind]


_READING_LISTS = ("agencies", "lines", "route_types", "days")


def open_job(path: Path, flags: Flags) -> tuple[Job, LocalFiles]:
    source = read_path(path)
    given = {
        kind: list(map(Path, flags[flag])) for kind, flag in _INPUT_FLAGS.items() if flags.get(flag)
    }
    given |= {kind: [Path(flags[kind])] for kind in _ONE_FILE_FLAGS if flags.get(kind)}
    preset = _preset(flags.get("crew") or ())
    if flags.get("crew") and preset is None:
        given["crew"] = list(map(Path, flags["crew"]))
    files = LocalFiles(path, given)
    if is_job(source):
        job = parse_job(source)
    else:
        job = Job(timetable="timetable")
        files.sources["timetable"] = source
    sections = {
        "reading": reading_with_flags(job.reading, flags),
        "rules": _rules(job.rules, flags),
        "locks": _locks(job.locks, flags),
        "study": _override(
            job.study,
            flags,
            winter="winter_percent",
            fuel_cost="fuel_cost_per_km",
            terminals="terminals",
            terminal_kw="terminal_kw",
        ),
        "delays": _delays(job.delays, flags),
        "retiming": _retiming(job.retiming, flags),
        "limits": _override(
            job.limits, flags, seconds="seconds", gap="gap", iterations="iterations", seed="seed"
        ),
    }
    if flags.get("date") or flags.get("dates"):
        job = job.model_copy(update={"date": None, "dates": None})
    job = _override(job, flags, date="date", dates="dates", model="model", method="method")
    job = job.model_copy(update={**sections, **{kind: kind for kind in given}})
    return job.model_copy(update={"crew": _crew(job, preset, files, flags)}), files


def _preset(names: Sequence[str]) -> Crew | None:
    """The crew that a lone `--crew` names, unless that is a file."""
    if len(names) != 1 or Path(names[0]).exists() or Path(names[0]).suffix:
        return None
    return _validated(Crew, {"preset": names[0]}, "crew")


def _crew(job: Job, preset: Crew | None, files: LocalFiles, flags: Flags) -> Crew | str | None:
    crew = preset or job.crew
    points = [{"station": name} for text in flags.get("relief_point") or () for name in _ids(text)]
    if not (points or flags.get("crew_method")):
        return crew
    if crew is None:
        raise _bad_flag("relief_point" if points else "crew_method", "give --crew too")
    if isinstance(crew, str):
        crew = read_crew(files.fetch("crew", crew), job.reading, Findings())
    changes = {**flags, "relief_point": points}
    return _override(crew, changes, crew_method="method", relief_point="relief_points")


def reading_with_flags(reading: Reading, flags: Flags) -> Reading:
    for text in flags.get("reading") or ():
        reading = _with_setting(reading, text.removeprefix("reading."), "reading")
    for text in flags.get("column") or ():
        reading = _with_setting(reading, f"columns.{text}", "column")
    return _override(
        reading,
        flags,
        agency="agencies",
        line="lines",
        route_type="route_types",
        station_radius="station_radius_metres",
        count_percentile="count_percentile",
    )


def _with_setting(reading: Reading, text: str, flag: str) -> Reading:
    """Set one value, named by its dotted path within a job's `reading`."""
    path, equals, value = text.partition("=")
    if not equals:
        raise _bad_flag(flag, "write a name, an equals sign and a value")
    *parents, name = path.split(".", 2)
    document = inner = reading.model_dump(exclude_unset=True)
    for parent in parents:
        if not isinstance(inner.get(parent), dict):
            inner[parent] = {}
        inner = inner[parent]
    inner[name] = _ids(value) if path in _READING_LISTS else value
    return _validated(Reading, document, flag)


def input_kind(text: str) -> UploadKind:
    kinds: tuple[UploadKind, ...] = get_args(UploadKind)
    if text not in kinds:
        raise _bad_flag("kind", f"{text!r} is not one of {', '.join(kinds)}")
    return text


def _rules(rules: Rules, flags: Flags) -> Rules:
    groups = [_ids(text) for text in flags.get("line_group") or ()]
    return _override(
        rules,
        {**flags, "line_group": groups},
        min_layover="min_layover_minutes",
        preferred_layover="preferred_layover_minutes",
        line_group="line_groups",
        like_today="like_today",
        line_change_cost="line_change_cost",
        pull_out_cost="pull_out_cost",
        short_layover_cost="short_layover_cost_per_minute",
        link_change_cost="link_change_cost",
    )


def _locks(locks: Locks, flags: Flags) -> Locks:
    if flags.get("lock_all"):
        return Locks(blocks="all")
    blocks = [block for text in flags.get("lock") or () for block in _ids(text)]
    return _override(locks, {"lock": blocks}, lock="blocks")


def _ids(text: str) -> list[str]:
    return [name.strip() for name in text.split(",")]


def _delays(delays: Delays, flags: Flags) -> Delays:
    means: dict[str, object] = dict(delays.line_mean_minutes)
    for text in flags.get("delay") or ():
        line, equals, minutes = text.rpartition("=")
        if not equals:
            raise _bad_flag("delay", "write a line, an equals sign and minutes, such as 12=2.5")
        means[line] = minutes
    return _override(delays, {"delay": means or None}, delay="line_mean_minutes")


def _retiming(retiming: Retiming | None, flags: Flags) -> Retiming | None:
    """`--max-trip-shift` alone moves trips, and no whole line."""
    if flags.get("retime") is False:
        return None
    if retiming is None and (flags.get("retime") or flags.get("max_shift") is not None):
        retiming = Retiming()
    if retiming is None and flags.get("max_trip_shift"):
        retiming = Retiming(max_shift_minutes=0)
    return retiming and _override(
        retiming, flags, max_shift="max_shift_minutes", max_trip_shift="max_trip_shift_minutes"
    )


def _override(section: Section, flags: Flags, **fields: str) -> Section:
    """Set each field whose flag was given. A value that the job would refuse names its flag."""
    for flag, field in fields.items():
        if flags.get(flag) in (None, (), []):
            continue
        kept = {name: getattr(section, name) for name in section.model_fields_set}
        section = _validated(type(section), {**kept, field: flags[flag]}, flag)
    return section


def _validated(model: type[Section], document: Mapping[str, object], flag: str) -> Section:
    try:
        return validate(model, document)
    except InputError as error:
        raise _bad_flag(flag, error.faults[0].message) from None


def _bad_flag(flag: str, message: str) -> InputError:
    return InputError([Fault(code="bad_flag", message=f"--{flag.replace('_', '-')}: {message}")])
