"""The groups of flags that several commands take, each listed once."""

import functools
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from app.cli import flags

Group = Mapping[str, Any]
"""Flags by their parameter names. `job_file.py` says which field of a job each one sets."""
Command = Callable[..., None]

INPUTS: Group = {
    "counts": flags.Counts,
    "fleet": flags.Fleet,
    "deadheads": flags.Deadheads,
    "map": flags.Map,
    "date": flags.Date,
}
RULES: Group = {
    "min_layover": flags.MinLayover,
    "preferred_layover": flags.PreferredLayover,
    "line_group": flags.LineGroups,
    "lock": flags.Locks,
    "lock_all": flags.LockAll,
    "base": flags.Base,
    "delay": flags.Delays,
}
PENALTIES: Group = {
    "like_today": flags.LikeToday,
    "line_change_cost": flags.LineChangeCost,
    "pull_out_cost": flags.PullOutCost,
    "short_layover_cost": flags.ShortLayoverCost,
    "link_change_cost": flags.LinkChangeCost,
}
CREW: Group = {
    "crew": flags.Crew,
    "crew_method": flags.CrewMethod,
    "relief_point": flags.ReliefPoints,
    "duties": flags.Duties,
}
SEARCH: Group = {
    "retime": flags.Retime,
    "max_shift": flags.MaxShift,
    "max_trip_shift": flags.MaxTripShift,
    "method": flags.Method,
    "seconds": flags.Seconds,
    "gap": flags.Gap,
    "iterations": flags.Iterations,
    "seed": flags.Seed,
}
STUDY: Group = {
    "winter": flags.Winter,
    "fuel_cost": flags.FuelCost,
    "terminals": flags.Terminals,
    "terminal_kw": flags.TerminalKw,
}
READING: Group = {
    "agency": flags.Agencies,
    "line": flags.Lines,
    "route_type": flags.RouteTypes,
    "station_radius": flags.StationRadius,
    "count_percentile": flags.CountPercentile,
    "column": flags.Columns,
    "reading": flags.ReadingOptions,
}


def taking(*groups: Group) -> Callable[[Command], Command]:
    """Adds flags to a command, which finds them in `context.params`: None where not given."""
    shared = {name: flag for group in groups for name, flag in group.items()}

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(**parameters: object) -> None:
            command(**{name: value for name, value in parameters.items() if name not in shared})

        own = inspect.signature(command).parameters.values()
        added = (
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=flag)
            for name, flag in shared.items()
        )
        vars(run)["__signature__"] = inspect.Signature([*own, *added])
        return run

    return decorate
