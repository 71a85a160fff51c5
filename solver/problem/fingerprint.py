"""A problem's fingerprint, by which a result tells what it was planned for."""

import hashlib
from dataclasses import fields
from operator import attrgetter

import numpy as np

from solver.problem.problem import Problem, ServiceTrip


def fingerprint(problem: Problem) -> str:
    """The same only for the very same problem, whose bounds then hold for each other."""
    row, runs = attrgetter(*(field.name for field in fields(ServiceTrip))), problem.empty_runs
    parts = {field.name: getattr(problem, field.name) for field in fields(problem)}
    parts |= {"trips": list(map(row, problem.trips)), "empty_runs": runs.index, "stations": None}
    digest = hashlib.sha256(repr(parts).encode())
    for array in (runs.period_starts, runs.period_seconds, runs.period_km):
        digest.update(np.ascontiguousarray(array).data)
    return digest.hexdigest()[:32]
