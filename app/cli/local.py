"""The commands that need no service."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from app.cli import flags
from app.cli.flag_groups import CREW, INPUTS, PENALTIES, READING, RULES, SEARCH, STUDY, taking
from app.cli.terminal import reporting_errors, say, say_json


def register(app: typer.Typer) -> None:
    commands: list[Callable[..., None]] = [
        plan,
        check,
        compare,
        trade_off,
        study,
        deadheads,
        inspect,
        example,
    ]
    for command in commands:
        app.command()(reporting_errors(command))


@taking(INPUTS, RULES, PENALTIES, CREW, SEARCH, READING)
def plan(
    context: typer.Context,
    file: flags.JobFile,
    model: flags.Model = None,
    dates: flags.Dates = None,
    out: flags.Out = None,
    export: flags.Exports = None,
    all_dates: flags.AllDates = False,
    mps: flags.Mps = None,
    as_json: flags.AsJson = False,
) -> None:
    """Plan a day or a period. Ctrl-C stops the search and keeps the best plan so far."""
    from app.cli import outputs
    from app.cli.job_file import open_job
    from app.cli.plan_summary import summary_lines
    from app.cli.watch import Watch
    from solver.io.load import require_one_day
    from solver.io.period import load_day_or_period
    from solver.problem.problem import Problem

    with Watch() as watch:
        job, files = open_job(file, context.params)
        if mps:
            require_one_day(job)
        problem = load_day_or_period(job, files.fetch)
        timetable = files.sources.get("timetable")
        networks = outputs.network_formats(timetable, job.reading, export or ())
        outputs.prepare(out, mps, files.paths, outputs.further_files(problem, networks))
        if mps and isinstance(problem, Problem):
            outputs.write_model(mps, problem)
        result = watch.solve(problem, job.limits)
    try:
        if out:
            outputs.write_result(out, result)
    finally:
        if as_json:
            say_json(result.model_dump(mode="json"))
        else:
            say(*summary_lines(result))
    if out:
        written = outputs.write_exports(out, result, timetable, job.reading, all_dates, networks)
        say("", *written, err=as_json)


@taking(INPUTS, RULES, PENALTIES, CREW, SEARCH, READING)
def check(
    context: typer.Context,
    file: flags.JobFile,
    blocks: Annotated[
        Path, typer.Option(metavar="FILE", help="A table with the columns vehicle and trip.")
    ],
    plan: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The plan that was edited, for its charges and duties."),
    ] = None,
    model: flags.Model = None,
    out: flags.Out = None,
    as_json: flags.AsJson = False,
) -> None:
    """Price edited blocks under the job's rules. Exits with 1 where a rule is broken."""
    from app.cli.checking import check_blocks

    if not check_blocks(file, blocks, plan, out, context.params, as_json):
        raise typer.Exit(1)


@taking(INPUTS, RULES, PENALTIES, CREW, SEARCH, READING)
def compare(
    context: typer.Context,
    file: flags.JobFile,
    as_json: flags.AsJson = False,
) -> None:
    """Compare the savings of every model, and of retiming."""
    from app.cli.comparison import compare_scenarios
    from app.cli.job_file import open_job

    job, files = open_job(file, context.params)
    compare_scenarios(job, files, retiming=context.params["retime"] is not False, as_json=as_json)


@taking(INPUTS, RULES, SEARCH, READING)
def trade_off(
    context: typer.Context,
    file: flags.JobFile,
    model: flags.Model = None,
    out: flags.TradeOffOut = None,
    as_json: flags.AsJson = False,
) -> None:
    """Five plans from today's to the cheapest, with what each saves and how hard it is to run."""
    from app.cli.job_file import open_job
    from app.cli.trade_off import plan_trade_off

    plan_trade_off(*open_job(file, context.params), out, as_json)


@taking(STUDY, INPUTS, RULES, PENALTIES, SEARCH, READING)
def study(
    context: typer.Context,
    file: flags.JobFile,
    model: flags.Model = None,
    out: flags.StudyOut = None,
    as_json: flags.AsJson = False,
) -> None:
    """Electric buses against diesel: the buses, chargers and cost of each way to charge."""
    from app.cli.job_file import open_job
    from app.cli.study import plan_study

    plan_study(*open_job(file, context.params), out, as_json)


@taking(INPUTS, READING)
def deadheads(context: typer.Context, file: flags.JobFile, out: flags.DeadheadsOut) -> None:
    """Write the empty runs that a plan would use, to correct and give back as --deadheads."""
    from app.cli.job_file import open_job
    from app.cli.outputs import prepare, write_file
    from solver.io.exports.deadheads import export_deadheads

    job, files = open_job(file, context.params)
    made = export_deadheads(job, files.fetch)
    prepare(None, out, files.paths)
    write_file(out, made.data)
    say(f"Wrote {out}", *(f"- {note}" for note in made.notes))


@taking(READING)
def inspect(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Any input file, or a job.")],
    date: flags.Date = None,
    kind: flags.Kind = None,
    as_json: flags.AsJson = False,
) -> None:
    """Show what is read from an input file or a job."""
    from app.cli.inspection import inspect_file

    inspect_file(file, kind, context.params, as_json)


def example(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Made if it does not exist.")],
    seed: Annotated[int, typer.Option(metavar="N", help="Another seed, another region.")] = 0,
    force: Annotated[bool, typer.Option("--force", help="Replace files that differ.")] = False,
) -> None:
    """Write an invented network's input files, and table templates."""
    import shlex

    from app.cli.outputs import write_example

    write_example(folder, seed, force)
    say(
        f"Wrote the invented example to {folder}; README.txt there lists its files. Try:",
        f"  omloop plan {shlex.quote(str(folder / 'job.json'))}",
    )
