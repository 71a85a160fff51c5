"""Multiplies a trip's options by which bus takes which role, and by the trip's own shifts."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np

from solver.arrays import ints, spread, starts
from solver.errors import Fault, InfeasibleError
from solver.links.roles import NONE, Roles
from solver.network.options import UNTIED, Option, Options, list_options
from solver.problem.problem import Problem
from solver.problem.rules import Model

_TIES_PER_SHIFT = 64


def options_of(
    problem: Problem, model: Model, roles: Roles, shifts: Sequence[tuple[int, int]] = ()
) -> Options:
    """All options of the job's trips. `shifts` has each trip's least and greatest own minutes."""
    options = list_options(problem, model)
    if len(roles.trip) > len(problem.trips):
        options = _with_roles(options, roles)
    if unheld := np.setdiff1d(np.arange(len(problem.trips)), options.trip).tolist():
        names = ", ".join(problem.trips[trip].id for trip in unheld[:10])
        message = (
            f"In {model}, the buses that these trips need cannot keep their locked blocks: "
            f"{names}. Unlock those blocks, or allow one vehicle type on all their trips."
        )
        raise InfeasibleError([Fault(code="impossible_lock", message=message, pointer="/locks")])
    return _with_own_shifts(options, roles, shifts) if np.any(shifts) else options


def _with_roles(options: Options, roles: Roles) -> Options:
    """A lock's role goes only to the types that all its trips can have, which tie those trips."""
    single, types = defaultdict(list), defaultdict(set)
    for role in np.setdiff1d(np.arange(len(roles.trip)), roles.ordinary).tolist():
        single[roles.trip.item(role)].append(role)
    for trip, kind in zip(options.part_trip.tolist(), options.vehicle_type.tolist(), strict=True):
        types[trip].add(kind)
    lock_of = {role: n for n, lock in enumerate(roles.locks) for role in lock.tolist()}
    common = [
        set.intersection(*(types[n] for n in roles.trip[lock].tolist())) for lock in roles.locks
    ]
    listed = list(
        map(tuple, ints([options.vehicle_type, options.offset, options.count]).T.tolist())
    )
    spans = pairwise(starts(options.part_option, len(options)).tolist())
    first_tie, type_count = options.tie.max() + 1, options.vehicle_type.max() + 1
    rows, parts = list[tuple[int, int]](), []
    for trip, tie, span in zip(options.trip.tolist(), options.tie.tolist(), spans, strict=True):
        own, ordinary = single[trip], roles.ordinary.item(trip)
        option = tuple(listed[slice(*span)])
        if own and roles.keeps[own[-1]] and len(own) > sum(count for _, _, count in option):
            own = own[:-1]
        for given, rest in _assignments(option, len(own)):
            taken = list(zip(given, own, strict=True))
            if all(part[0] in common[lock_of[role]] for part, role in taken if role in lock_of):
                parts += [(len(rows), *part, role) for part, role in taken]
                parts += [(len(rows), *part, ordinary) for part in rest]
                locked = trip in lock_of and len(roles.locks[lock_of[trip]]) > 1
                rows.append(
                    (trip, first_tie + lock_of[trip] * type_count + given[0][0] if locked else tie)
                )
    (trip, tie), columns = ints(rows).reshape(-1, 2).T, ints(parts).reshape(-1, 5).T.copy()
    return Options(trip, 0 * trip, tie, *columns)


@cache
def _assignments(option: Option, count: int) -> list[tuple[Option, Option]]:
    """Each way to take `count` single vehicles from an option, with the parts that remain."""

    def take_one() -> Iterator[tuple[Option, Option]]:
        for at, (kind, offset, vehicles) in enumerate(option):
            left = ((kind, offset, vehicles - 1),) if vehicles > 1 else ()
            for given, rest in _assignments(option[:at] + left + option[at + 1 :], count - 1):
                yield ((kind, offset, 1), *given), rest

    return list(take_one()) if count else [((), option)]


def _with_own_shifts(options: Options, roles: Roles, shifts: Sequence[tuple[int, int]]) -> Options:
    low, high = ints(shifts).T
    option, nth = spread((high - low + 1)[options.trip])
    options = options[option]
    trip, minutes = options.trip, low[options.trip] + nth
    through = (roles.through_from[trip] != NONE) | (roles.through_to[trip] != NONE)
    locked = (roles.previous[trip] != NONE) | (roles.following[trip] != NONE)
    tie = options.tie * _TIES_PER_SHIFT + nth * (through & ~locked)
    offset = options.offset + 60 * minutes[options.part_option]
    return replace(options, offset=offset, tie=np.where(options.tie == UNTIED, UNTIED, tie))
