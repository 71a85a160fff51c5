"""A job as users write it, and its inputs once they are read."""

import datetime
from dataclasses import dataclass
from typing import Annotated

from pydantic import BeforeValidator

from solver.problem.base_plan import BasePlan
from solver.problem.crew import Crew, DutyTrip, named_preset
from solver.problem.dates import DateRange
from solver.problem.delays import Delays
from solver.problem.fields import Document, Id, Notice, Text
from solver.problem.fleet import Deadhead, Depot, Fleet
from solver.problem.paths import LinePath
from solver.problem.reading import Reading
from solver.problem.road_map import RoadMap
from solver.problem.rules import (
    Decomposition,
    Estimates,
    Limits,
    Locks,
    Method,
    Model,
    Retiming,
    Rules,
)
from solver.problem.study import Study
from solver.problem.timetable import PassengerCount, Timetable


class Job(Document):
    """A request for a plan. Each input is the document itself, or the name of a file or upload."""

    name: Text | None = None
    """Your label for the plan."""
    timetable: Id | Timetable
    """The trips to run."""
    date: datetime.date | None = None
    """The day to take from a feed. By default, the earliest of the busiest dates."""
    dates: DateRange | None = None
    """In place of `date`, a period of up to 400 dates to plan, as `FIRST..LAST`."""
    passenger_counts: Id | tuple[PassengerCount, ...] | None = None
    """The highest load of each trip."""
    fleet: Id | Fleet | None = None
    """The vehicle types and depots. By default they are assumed."""
    deadheads: Id | tuple[Deadhead, ...] | None = None
    """The catalogue of empty runs. Those that it lacks are estimated."""
    map: Id | None = None
    """An OpenStreetMap extract, over which the empty runs that the catalogue lacks are routed."""
    reading: Reading = Reading()
    """What to take from the files, and how to read them."""
    estimates: Estimates = Estimates()
    """How missing distances and empty runs are estimated."""
    model: Model = "sv-ft"
    """Which vehicles may run a trip: one of its current type (`sv-ft`), one that is no smaller
    (`sv-mt`), several that leave together (`mv-mt`), or several of one type that are spread in time
    (`mv-st`)."""
    rules: Rules = Rules()
    """What a schedule must obey."""
    locks: Locks = Locks()
    """The blocks that stay as they are."""
    base: Id | BasePlan | None = None
    """An earlier plan, whose buses stand in for today's blocks in `locks`, `link_change_cost` and
    `like_today`: its result, its job's id in the service, or a path on the command line."""
    retiming: Retiming | None = None
    """What may move in time. Without it, no trip moves."""
    crew: Annotated[Id | Crew | None, BeforeValidator(named_preset)] = None
    """The rules for drivers' duties, or a preset's name. With them, the plan also says who drives
    which bus."""
    duties: Id | tuple[DutyTrip, ...] | None = None
    """Today's duties, to price and check by the `crew`'s rules. By default, the timetable's own."""
    decomposition: Decomposition = "fewest_line_changes"
    """Which of several waiting buses takes the next trip. It does not change the cost."""
    delays: Delays = Delays()
    """The delays that are assumed when lateness is estimated."""
    method: Method = "search"
    """With `milp`, the whole integer program goes to HiGHS, as in the paper. That suits small jobs
    only."""
    study: Study = Study()
    """The settings of the electric study. They change nothing until it names a case."""
    limits: Limits = Limits()
    """When the search stops."""


@dataclass(frozen=True)
class Inputs:
    """A job's inputs as documents, with what the readers assumed and warned of.

    `garages` and `garage_runs` are what the timetable's trips without passengers tell: the depots,
    each with the id of the station at which it stands, and the empty runs as they are scheduled,
    one for each pair of stations. The job's own depots and deadheads come before them.
    `paths` are the trips' ways from stop to stop, where the file tells more than `timetable` keeps.
    """

    timetable: Timetable
    date: datetime.date | None = None
    passenger_counts: tuple[PassengerCount, ...] = ()
    fleet: Fleet | None = None
    deadheads: tuple[Deadhead, ...] = ()
    base: BasePlan | None = None
    assumptions: tuple[Notice, ...] = ()
    warnings: tuple[Notice, ...] = ()
    road_map: RoadMap | None = None
    garages: tuple[Depot, ...] = ()
    garage_runs: tuple[Deadhead, ...] = ()
    paths: tuple[LinePath, ...] = ()
    crew: Crew | None = None
    duties: tuple[DutyTrip, ...] = ()
