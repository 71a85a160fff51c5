"""The arguments and flags that the local commands share. Each overrides the job's own value."""

import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any

import typer


class Network(StrEnum):
    """The formats that are written only for a timetable in them, or on demand."""

    VDV_452 = "vdv452"
    NETEX = "netex"


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise typer.BadParameter("write a date as YYYY-MM-DD, such as 2027-01-04") from None


def _flag(name: str, value: str, meaning: str, **settings: Any) -> Any:
    return typer.Option(name, metavar=value, help=meaning, show_default=False, **settings)


JobFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", help="A job in JSON, or a timetable: GTFS, VDV 452, NeTEx, a table or JSON."
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of text.")]

Counts = Annotated[list[Path] | None, _flag("--counts", "FILE", "Passenger counts. Repeats.")]
Fleet = Annotated[list[Path] | None, _flag("--fleet", "FILE", "Vehicle types, depots. Repeats.")]
Deadheads = Annotated[list[Path] | None, _flag("--deadheads", "FILE", "Empty runs. Repeats.")]
Map = Annotated[
    Path | None, _flag("--map", "FILE", "An OpenStreetMap extract, for missing empty runs.")
]
Date = Annotated[
    datetime.date | None,
    _flag("--date", "YYYY-MM-DD", "The day to take. [default: the first busiest]", parser=_date),
]
Dates = Annotated[
    str | None,
    _flag("--dates", "FIRST..LAST", "Plan this period, in place of one day."),
]

Agencies = Annotated[list[str] | None, _flag("--agency", "ID", "Take only this agency. Repeats.")]
Lines = Annotated[list[str] | None, _flag("--line", "ID", "Take only this line. Repeats.")]
RouteTypes = Annotated[
    list[int] | None, _flag("--route-type", "N", "Take this GTFS type. Repeats. [default: buses]")
]
StationRadius = Annotated[
    float | None,
    _flag("--station-radius", "METRES", "Merge terminals this close. [default: 150]"),
]
CountPercentile = Annotated[
    float | None,
    _flag("--count-percentile", "P", "A trip's load over many days of counts. [default: 85]"),
]
Columns = Annotated[
    list[str] | None,
    _flag("--column", "INPUT.NAME=HEADER", "Name a column: timetable.line=Linie. Repeats."),
]
ReadingOptions = Annotated[
    list[str] | None,
    _flag("--reading", "NAME=VALUE", "Any other reading option: encoding=cp1250. Repeats."),
]

MinLayover = Annotated[
    float | None, _flag("--min-layover", "MINUTES", "The least time between trips. [default: 0]")
]
PreferredLayover = Annotated[
    float | None,
    _flag("--preferred-layover", "MINUTES", "A layover under this is short. [default: 3]"),
]
LineGroups = Annotated[
    list[str] | None,
    _flag("--line-group", "ID,ID", "Lines that share buses only with each other. Repeats."),
]
Locks = Annotated[
    list[str] | None, _flag("--lock", "ID,ID", "Blocks to keep as they are. Repeats.")
]
LockAll = Annotated[bool | None, typer.Option("--lock-all", help="Keep every block as it is.")]
Base = Annotated[
    Path | None,
    _flag("--base", "FILE", "An earlier result.json or its folder, in place of today's blocks."),
]
Crew = Annotated[
    list[str] | None,
    _flag(
        "--crew",
        "PRESET|FILE",
        "Also plan duties: by eu-561, de-local, gb-domestic, north-american, or files of rules.",
    ),
]
CrewMethod = Annotated[
    str | None,
    _flag("--crew-method", "METHOD", "sequential, or integrated with the buses, the default."),
]
ReliefPoints = Annotated[
    list[str] | None,
    _flag("--relief-point", "ID,ID", "Stations where drivers change. [default: every terminal]"),
]
Duties = Annotated[
    Path | None, _flag("--duties", "FILE", "Today's duties: a table, or TODS run_events.txt.")
]
Delays = Annotated[
    list[str] | None,
    _flag("--delay", "LINE=MINUTES", "A line's mean overrun per trip, for lateness. Repeats."),
]
LikeToday = Annotated[
    bool | None,
    typer.Option(
        "--like-today/--no-like-today",
        help="No more line changes, pull-outs or short layovers than today's blocks have.",
    ),
]
LineChangeCost = Annotated[
    float | None, _flag("--line-change-cost", "MONEY", "A penalty per change of line.")
]
PullOutCost = Annotated[float | None, _flag("--pull-out-cost", "MONEY", "A penalty per pull-out.")]
ShortLayoverCost = Annotated[
    float | None,
    _flag("--short-layover-cost", "MONEY", "A penalty per minute that a layover is short."),
]
LinkChangeCost = Annotated[
    float | None,
    _flag("--link-change-cost", "MONEY", "A penalty per trip whose next trip is not today's."),
]

Retime = Annotated[
    bool | None, typer.Option("--retime/--no-retime", help="Shift whole lines by a few minutes.")
]
MaxShift = Annotated[
    int | None, _flag("--max-shift", "MINUTES", "Retime, by at most this much. [default: 10]")
]
MaxTripShift = Annotated[
    int | None, _flag("--max-trip-shift", "MINUTES", "Let each trip move by itself, by this much.")
]
Method = Annotated[
    str | None,
    _flag("--method", "METHOD", "search, or milp for one whole integer program. [default: search]"),
]
Seconds = Annotated[float | None, _flag("--seconds", "N", "A search's time limit. [default: 120]")]
Gap = Annotated[
    float | None, _flag("--gap", "SHARE", "Stop at this proven gap; 0.01 is 1%. [default: 0.0001]")
]
Iterations = Annotated[int | None, _flag("--iterations", "N", "Stop retiming after N moves.")]
Seed = Annotated[int | None, _flag("--seed", "N", "The seed of the search. [default: 0]")]

Model = Annotated[
    str | None,
    _flag(
        "--model",
        "MODEL",
        "sv-ft keeps today's bus types, sv-mt allows larger ones, mv-mt any buses that hold the "
        "load, mv-st splits full trips. [default: sv-ft]",
    ),
]
Out = Annotated[Path | None, _flag("--out", "DIR", "Write the result, exports and report here.")]
TradeOffOut = Annotated[
    Path | None, _flag("--out", "DIR", "Write the chart here, and a folder of files per plan.")
]
StudyOut = Annotated[
    Path | None, _flag("--out", "DIR", "Write the study here, and a folder of files per case.")
]
Winter = Annotated[
    float | None, _flag("--winter", "PERCENT", "How much more energy winter takes. [default: 30]")
]
FuelCost = Annotated[
    float | None, _flag("--fuel-cost", "MONEY", "What diesel costs more per km. [default: 0]")
]
Terminals = Annotated[
    int | None,
    _flag("--terminals", "N", "If no station has a charger, the N busiest get one. [default: 5]"),
]
TerminalKw = Annotated[
    float | None, _flag("--terminal-kw", "KW", "The power of a point there. [default: 300]")
]
DeadheadsOut = Annotated[Path, _flag("--out", "FILE", "Write the CSV here.")]
AllDates = Annotated[
    bool, typer.Option("--all-dates", help="Export the plan for every date with the same trips.")
]
Exports = Annotated[
    list[Network] | None,
    _flag("--export", "FORMAT", "Also write vdv452 or netex. Repeats. [default: the input's]"),
]
Mps = Annotated[Path | None, _flag("--mps", "FILE", "Also write the integer program as MPS.")]
Kind = Annotated[
    str | None,
    _flag("--kind", "INPUT", "The input's field in a job, such as fleet. [default: guessed]"),
]
