"""The files that the local commands write. A path that cannot be written is bad input."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from solver.errors import Fault, InputError
from solver.io.exports import ExportFormat, export
from solver.io.source import Source
from solver.problem.problem import Problem
from solver.problem.reading import Reading
from solver.schedule.result import Result

RESULT_FILE = "result.json"
_REPORT = "report.html"
_EXPORTS: dict[str, ExportFormat] = {
    "gtfs.zip": "gtfs",
    "tods.zip": "tods",
    "blocks.csv": "csv",
    "plan.xlsx": "xlsx",
}


def prepare(folder: Path | None, file: Path | None, inputs: Sequence[Path]) -> None:
    """Refuse before the search what would fail after it, or would replace an input."""
    targets = [file] if file else []
    if folder:
        targets += [folder / name for name in (RESULT_FILE, *_EXPORTS, _REPORT)]
        with _writing(folder):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
    for target in targets:
        with _writing(target):
            if target.exists() and any(target.samefile(path) for path in inputs):
                raise _refusal(target, "this is an input of the plan; write somewhere else")


def write_model(path: Path, problem: Problem) -> None:
    from solver.program.mps import write_mps

    write_file(path, write_mps(problem))


def write_result(folder: Path, result: Result) -> None:
    write_file(folder / RESULT_FILE, result.model_dump_json().encode())


def write_exports(
    folder: Path, result: Result, timetable: Source | None, reading: Reading, all_dates: bool
) -> list[str]:
    """Write every file that can be made. Gives the lines that say which, and why not the rest."""
    from app.web.report import render_report

    notes: dict[str, str] = {}

    def exported(format: ExportFormat) -> bytes:
        made = export(format, result, timetable, reading, all_dates)
        for note in made.notes:
            notes.setdefault(note, f"- {made.filename}: {note}")
        return made.data

    makers: dict[str, Callable[[], bytes]] = {
        **{name: partial(exported, format) for name, format in _EXPORTS.items()},
        _REPORT: lambda: render_report(result).encode(),
    }
    written, missing = [RESULT_FILE], []
    for name, make in makers.items():
        try:
            write_file(folder / name, make())
            written.append(name)
        except Exception as error:
            # Even a defect in one writer must not cost the user the other files.
            reason = str(error) if isinstance(error, InputError) else f"internal error: {error!r}"
            missing.append(f"Could not make {name}: {reason}")
            # An earlier plan's file would pass for this one's.
            with suppress(OSError):
                (folder / name).unlink()
    return [f"Wrote {', '.join(written)} in {folder}", *notes.values(), *missing]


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
