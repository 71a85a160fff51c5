"""`omloop check`: prices and checks blocks that someone has edited."""

from collections.abc import Iterator
from pathlib import Path

from app.cli import outputs
from app.cli.job_file import Flags, open_job
from app.cli.terminal import Heading, counted, headline_lines, notice_lines, say, say_json, table
from solver.editing.editor import Editor
from solver.editing.table import read_blocks
from solver.io.files import read_path
from solver.io.findings import Notices
from solver.io.json_input import parse_json, validate
from solver.io.load import load_problem
from solver.schedule.result import Result


def check_blocks(
    file: Path, blocks: Path, plan: Path | None, out: Path | None, flags: Flags, as_json: bool
) -> bool:
    """Tells whether the blocks obey every rule."""
    job, files = open_job(file, flags)
    problem, timetable = load_problem(job, files.fetch), files.sources.get("timetable")
    plan = plan / outputs.RESULT_FILE if plan and plan.is_dir() else plan
    parent = validate(Result, parse_json(read_path(plan))) if plan else None
    networks = outputs.network_formats(timetable, job.reading, ())
    inputs = [*files.paths, blocks, *([plan] if plan else [])]
    outputs.prepare(out, None, inputs, outputs.further_files(problem, networks))
    editor, warnings = Editor(problem, parent), Notices()
    edits = read_blocks(read_path(blocks), problem, warnings, editor.days.planned)
    result = editor.result(edits, warnings.collected())
    if as_json:
        say_json(result.model_dump(mode="json"))
    else:
        say(*_lines(result, parent))
    if out:
        outputs.write_result(out, result)
        written = outputs.write_exports(out, result, timetable, job.reading, False, networks)
        say("", *written, err=as_json)
    return not result.violations


def _lines(result: Result, parent: Result | None) -> Iterator[str]:
    warnings = [notice for notice in result.warnings if notice.code != "broken_rules"]
    change = f", {result.cost.total - parent.cost.total:+,.2f} against the plan" if parent else ""
    buses = counted(result.vehicle_count, "bus", "buses")
    yield Heading(f"{buses}, at {result.cost.total:,.2f} a day{change}")
    yield from headline_lines(warnings)
    parts = [[name.capitalize(), f"{money:,.2f}"] for name, money in result.cost if money]
    yield from ("", *table([["Cost", "Per day"], *parts[1:], *parts[:1]]), "")
    if result.violations:
        yield Heading(f"Rules are broken in {counted(len(result.violations), 'place')}")
        yield from (f"- {each.message}" for each in result.violations)
    else:
        yield "No rule is broken."
    yield from notice_lines("Assumptions", result.assumptions)
    yield from notice_lines("Warnings", warnings)
