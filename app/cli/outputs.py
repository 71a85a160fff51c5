"""The files that the local commands write. A path that cannot be written is bad input."""

import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import get_args

from solver.errors import Fault, InputError
from solver.io.exports import ExportFormat, export
from solver.io.findings import Notices
from solver.io.formats import feed_in
from solver.io.source import Source
from solver.io.translation.builder import TranslatedFeed
from solver.problem.period import Period
from solver.problem.problem import Problem
from solver.problem.reading import Reading
from solver.schedule.period import PeriodResult
from solver.schedule.result import Result

RESULT_FILE = "result.json"
_REPORT = "report.html"
_CHARGES = "charges.csv"
_DUTIES = "duties.csv"
_DAY_TYPES = "day-types"
_OF_A_DAY: dict[str, ExportFormat] = {"blocks.csv": "csv", "plan.xlsx": "xlsx"}
_LISTS: dict[str, ExportFormat] = {_CHARGES: "charges", _DUTIES: "duties"}
_NETWORK_FILES = ("vdv452.zip", "netex.zip")
_EXPORTS: dict[str, ExportFormat] = {"gtfs.zip": "gtfs", "tods.zip": "tods", **_OF_A_DAY}


def network_formats(
    timetable: Source | None, reading: Reading, asked: Sequence[str]
) -> list[ExportFormat]:
    """Those that were asked for, and the timetable's own."""
    feed = feed_in(timetable, reading, Notices()) if timetable else None
    own = feed.translation.format if isinstance(feed, TranslatedFeed) else None
    return [format for format in get_args(ExportFormat) if format == own or format in asked]


def further_files(problem: Problem | Period, networks: Sequence[ExportFormat]) -> list[str]:
    """What is written beyond the files of every plan."""
    days = problem.day_types if isinstance(problem, Period) else ()
    first = days[0].problem if isinstance(problem, Period) else problem
    lists = [_DUTIES] * bool(first.crew) + [_CHARGES] * first.electric
    names = (RESULT_FILE, *_OF_A_DAY, *lists)
    own = (f"{_DAY_TYPES}/{day.dates[0]}/{name}" for day in days for name in names)
    return [*(f"{format}.zip" for format in networks), *own, *lists]


def prepare(
    folder: Path | None, file: Path | None, inputs: Sequence[Path], further: Sequence[str] = ()
) -> None:
    """Refuse before the search what would fail after it, or would replace an input."""
    targets = [file] if file else []
    if folder:
        targets += [folder / name for name in (RESULT_FILE, *_EXPORTS, _REPORT, *further)]
        with _writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
    for target in targets:
        with _writing(target):
            if target.exists() and any(target.samefile(path) for path in inputs):
                raise _refusal(target, "this is an input of the plan; write somewhere else")


def prepare_scenarios(page: Path, names: Iterable[str], inputs: Sequence[Path]) -> None:
    """As `prepare`, for a page and the folder of each plan beside it."""
    for name in names:
        prepare(page.parent / name, page, inputs, list(_LISTS))


def write_model(path: Path, problem: Problem) -> None:
    from solver.program.mps import write_mps

    write_file(path, write_mps(problem))


def write_result(folder: Path, result: Result) -> None:
    write_file(folder / RESULT_FILE, _as_json(result))


def _as_json(result: Result) -> bytes:
    return result.model_dump_json().encode()


def write_exports(
    folder: Path,
    result: Result,
    timetable: Source | None,
    reading: Reading,
    all_dates: bool,
    networks: Sequence[ExportFormat] = (),
) -> list[str]:
    """Write every file that can be made. Gives the lines that say which, and why not the rest."""
    from app.web.report import render_report

    notes: dict[str, str] = {}

    def exported(format: ExportFormat, plan: Result = result) -> bytes:
        made = export(format, plan, timetable, reading, all_dates)
        for note in made.notes:
            notes.setdefault(note, f"- {made.filename}: {note}")
        return made.data

    makers: dict[str, Callable[[], bytes]] = {
        **{name: partial(exported, format) for name, format in _EXPORTS.items()},
        **{f"{format}.zip": partial(exported, format) for format in networks},
        _REPORT: lambda: render_report(result).encode(),
    }
    makers |= {name: partial(exported, format) for name, format in _lists_of(result).items()}
    for day in result.period.day_types if isinstance(result, PeriodResult) else ():
        own = f"{_DAY_TYPES}/{day.dates[0]}"
        makers[f"{own}/{RESULT_FILE}"] = partial(_as_json, day.plan)
        for name, format in (_OF_A_DAY | _lists_of(day.plan)).items():
            makers[f"{own}/{name}"] = partial(exported, format, day.plan)
    written, missing = [RESULT_FILE], []
    for name, make in makers.items():
        try:
            write_file(folder / name, make())
            written.append(name.partition("/")[0])
        except Exception as error:
            # Even a defect in one writer must not cost the user the other files.
            reason = str(error) if isinstance(error, InputError) else f"internal error: {error!r}"
            missing.append(f"Could not make {name}: {reason}")
            # An earlier plan's file would pass for this one's.
            with suppress(OSError):
                (folder / name).unlink()
    wrote = f"Wrote {', '.join(dict.fromkeys(written))} in {folder}"
    return [wrote, *notes.values(), *missing, *_left_over(folder, makers)]


def _lists_of(plan: Result) -> dict[str, ExportFormat]:
    has = {_CHARGES: plan.charging, _DUTIES: plan.duties}
    return {name: format for name, format in _LISTS.items() if has[name]}


def _left_over(folder: Path, own: Iterable[str]) -> Iterator[str]:
    """Names what an earlier plan may have written. It is not removed, as it may be the user's."""
    days = [f"{_DAY_TYPES}/{day.name}" for day in sorted((folder / _DAY_TYPES).glob("*"))]
    taken = {"/".join(name.split("/")[:2]) for name in own}
    names = (*_LISTS, *_NETWORK_FILES, *days)
    if others := [name for name in names if name not in taken and (folder / name).exists()]:
        yield f"Also there, but not of this plan: {', '.join(others)}"


def write_example(folder: Path, seed: int, force: bool) -> None:
    from solver.example import example_files
    from solver.io.templates import template_files

    files = {folder / name: data for name, data in example_files(seed).items()}
    files |= {folder / "templates" / name: data for name, data in template_files().items()}
    for path, data in files.items():
        with _writing(path):
            if not force and path.exists() and path.read_bytes() != data:
                raise _refusal(path, "this file exists and differs; --force replaces it")
    for path, data in files.items():
        write_file(path, data)


def write_file(path: Path, data: bytes) -> None:
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except FileExistsError:
        raise _refusal(path, "a file stands where a folder is needed") from None
    except OSError as error:
        raise _refusal(path, f"cannot write here: {error.strerror}") from None


def _refusal(path: Path, message: str) -> InputError:
    return InputError([Fault(code="cannot_write", message=message, file=str(path))])
