"""Vehicle scheduling and retiming for bus operators.

`Client` talks to a running service. `plan` and `solve` work in this process. Each name is loaded on
first use, so the client does not load the solver. Only the names listed here are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from omloop.client import Client
    from omloop.documents import ApiError, Event, JobState, Upload
    from omloop.library import load_problem, plan
    from solver import solve
    from solver.errors import Fault, InfeasibleError, InputError, OutOfTimeError, PlanningError
    from solver.problem.job import Job
    from solver.problem.rules import Limits
    from solver.progress import Progress, SolveOptions
    from solver.schedule.period import PeriodResult
    from solver.schedule.result import Result

__all__ = [
    "ApiError",
    "Client",
    "Event",
    "Fault",
    "InfeasibleError",
    "InputError",
    "Job",
    "JobState",
    "Limits",
    "OutOfTimeError",
    "PeriodResult",
    "PlanningError",
    "Progress",
    "Result",
    "SolveOptions",
    "Upload",
    "load_problem",
    "plan",
    "solve",
]

_MODULES = {
    "omloop.client": ("Client",),
    "omloop.documents": ("ApiError", "Event", "JobState", "Upload"),
    "omloop.library": ("load_problem", "plan"),
    "solver": ("solve",),
    "solver.errors": ("Fault", "InfeasibleError", "InputError", "OutOfTimeError", "PlanningError"),
    "solver.problem.job": ("Job",),
    "solver.problem.rules": ("Limits",),
    "solver.progress": ("Progress", "SolveOptions"),
    "solver.schedule.period": ("PeriodResult",),
    "solver.schedule.result": ("Result",),
}


def __getattr__(name: str) -> object:
    for module, names in _MODULES.items():
        if name in names:
            if not module.startswith(("omloop.client", "omloop.documents")):
                import_module("omloop.location").import_own_solver()
            return getattr(import_module(module), name)
    raise AttributeError(f"module 'omloop' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
