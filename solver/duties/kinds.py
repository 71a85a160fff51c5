"""A job's crew as the pricer takes it: a kind of path for each duty type and depot."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from solver.arrays import Floats, Ints, ints
from solver.column_generation.program import Program, Quota
from solver.column_generation.rules import Kind, Records
from solver.duties import agreement
from solver.duties.agreement import ANY_DEPOT, NEVER, Terms
from solver.problem.crew import DutyType, seconds_of
from solver.problem.problem import Problem

_MOST_STAGES = 4
_LONGEST_DUTY = 48 * 3600


@dataclass(frozen=True)
class KindName:
    duty_type: DutyType
    depot: str


def kind_names(problem: Problem) -> list[KindName]:
    """What each kind stands for, by its number."""
    types = [kind for kind in problem.crew_rules.terms.duty_types if _is_available(kind)]
    return [KindName(kind, depot.id) for kind, depot in product(types, problem.depots)]


def duty_program(problem: Problem, tasks: Records, stands: Ints) -> Program:
    """The program in which each of these tasks needs a driver."""
    names, own_depot = kind_names(problem), problem.crew_rules.terms.own_depot_buses_only
    terms = [_terms(problem, name, stands) for name in names]
    families = np.arange(len(names)) // (1 if own_depot else len(problem.depots))
    quotas = tuple(
        Quota(
            np.array([name.duty_type is kind for name in names]),
            math.inf if kind.available is None else kind.available,
            1 if kind.max_share_percent is None else kind.max_share_percent / 100,
        )
        for kind in problem.crew_rules.terms.duty_types
        if _is_available(kind) and (kind.available, kind.max_share_percent or 100) != (None, 100)
    )
    kinds = tuple(map(_kind, terms, families.tolist()))
    return Program.covering(agreement, kinds, tasks, max(map(_highest_cost, terms)), quotas)


def _is_available(kind: DutyType) -> bool:
    return kind.available != 0 and kind.max_share_percent != 0


def _kind(terms: Terms, family: int) -> Kind:
    stays = np.arange(terms.top_stage + 1)
    changes = stays - 1
    changes[-1] += terms.max_pieces > _MOST_STAGES  # The top stage then stands for any more.
    least_cost = terms.fixed_cost + terms.wage * terms.guarantee
    next_stage, final = np.array([stays, changes]), np.ones(len(stays), np.bool_)
    return Kind(
        terms, family, len(terms.minorants), next_stage, final, terms.max_spread, least_cost
    )


def _highest_cost(terms: Terms) -> float:
    spread, work = terms.max_spread, min(terms.max_work, terms.max_spread)
    return (
        terms.fixed_cost
        + terms.wage * max(spread, terms.guarantee)
        + terms.overtime_rate * max(work - terms.overtime_after, 0)
        + terms.long_spread_rate * max(spread - terms.long_spread_after, 0)
    )


def _terms(problem: Problem, name: KindName, stands: Ints) -> Terms:
    crew, kind, index = problem.crew_rules, name.duty_type, problem.empty_runs.index
    has_breaks = np.zeros(len(crew.travel), np.bool_)
    has_breaks[[index[place] for place, breaks in crew.breaks_at.items() if breaks]] = True
    patterns = np.zeros((len(kind.breaks), max(map(len, kind.breaks), default=0) + 1), np.int64)
    for row, pattern in zip(patterns, kind.breaks, strict=True):
        row[: len(pattern)] = [seconds_of(minutes) for minutes in pattern]
    shortest_break = int(patterns[patterns > 0].min(initial=NEVER))
    limits = {
        limit: min(seconds_of(getattr(kind, f"{limit}_minutes"), NEVER), NEVER)
        for limit in ("max_work", "max_stretch", "max_piece", "max_gap")
    }
    terms = Terms(
        travel=np.require(crew.travel, np.int64, ["C", "W"]),
        has_breaks=has_breaks,
        stands=ints(stands).reshape(-1, 2),
        patterns=patterns,
        shares=(patterns.cumsum(axis=1) - patterns) / patterns.sum(axis=1, keepdims=True),
        minorants=np.zeros((0, 5)),
        depot=index[name.depot],
        only_outings_from=index[name.depot] if crew.terms.own_depot_buses_only else ANY_DEPOT,
        sign_on=seconds_of(crew.terms.sign_on_minutes),
        sign_off=seconds_of(crew.terms.sign_off_minutes),
        shortest_break=shortest_break,
        shortest_stand=shortest_break if kind.breaks_on_bus else NEVER,
        paid_break=seconds_of(kind.paid_break_minutes),
        max_spread=min(seconds_of(kind.max_spread_minutes), _LONGEST_DUTY),
        max_pieces=kind.max_pieces,
        top_stage=min(kind.max_pieces, _MOST_STAGES) - 1,
        min_piece=seconds_of(kind.min_piece_minutes),
        min_gap=seconds_of(kind.min_gap_minutes),
        earliest_start=_time(kind.earliest_start, -_LONGEST_DUTY),
        latest_start=_time(kind.latest_start, NEVER),
        earliest_end=_time(kind.earliest_end, -NEVER),
        latest_end=_time(kind.latest_end, NEVER // 2),
        guarantee=seconds_of(kind.guaranteed_minutes),
        overtime_after=seconds_of(kind.overtime_after_minutes, NEVER),
        long_spread_after=seconds_of(kind.long_spread_after_minutes, NEVER),
        fixed_cost=float(kind.fixed_cost),
        wage=kind.cost_per_hour / 3600,
        overtime_rate=kind.overtime_cost_per_hour / 3600,
        long_spread_rate=kind.long_spread_cost_per_hour / 3600,
        **limits,
    )
    return terms._replace(minorants=_minorants(terms))


def _time(time: int | None, otherwise: int) -> int:
    return otherwise if time is None else int(time)


def _minorants(terms: Terms) -> Floats:
    """Linear underestimates of a legal duty's cost.

    Work is priced at the wage, with overtime, and with a further price near its limit. Each of
    those comes with and without a price on work that lacks its breaks, as that price is a gain for
    a duty with breaks to spare. A price is about what obeying its rule costs.
    """
    constant, paid, work, spread, overdue = np.eye(5)
    fixed = terms.fixed_cost * constant
    plain, long_spread = fixed + terms.wage * paid, np.zeros(5)
    if terms.long_spread_after < terms.max_spread:
        long_spread = terms.long_spread_rate * (spread - terms.long_spread_after * constant)
    minorants = [plain + long_spread]
    if terms.overtime_rate and terms.overtime_after < terms.max_spread:
        minorants.append(
            minorants[-1] + terms.overtime_rate * (work - terms.overtime_after * constant)
        )
    if terms.max_work < terms.max_spread:
        minorants.append(minorants[-1] + terms.wage * (work - terms.max_work * constant))
    if terms.max_stretch < terms.max_spread and len(terms.patterns):
        lost = 2 * terms.patterns.sum(axis=1).min()
        price = terms.wage * lost / terms.max_stretch * overdue
        minorants += [minorant + price for minorant in (plain, *minorants[1:])]
    elif long_spread.any():
        minorants.append(plain)
    if terms.guarantee:
        minorants.append(fixed + terms.wage * terms.guarantee * constant + long_spread)
    return np.array(minorants, np.float64)
