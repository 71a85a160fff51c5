"""Builds the Pyomo model from the constraint families."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from pyomo.core import (
    Binary,
    ConcreteModel,
    Constraint,
    NonNegativeIntegers,
    NonNegativeReals,
    Objective,
    Var,
)
from pyomo.core.expr import LinearExpression, MonomialTermExpression

from solver.arrays import Floats, Ints, starts
from solver.program.constraints import EQUATIONS, cost, within_limits
from solver.program.formulation import Formulation
from solver.program.rows import Rows, Terms
from solver.program.shifts import add_line_shifts


def build_model(formulation: Formulation) -> ConcreteModel:
    model = ConcreteModel(name="omloop")
    variables = _add_variables(model, formulation)
    limits, costs = within_limits(formulation), cost(formulation)
    if formulation.shortage_price:  # s[k] is the excess over limit k.
        excess = np.arange(len(limits))
        terms: list[Terms] = [
            (limits.row, limits.column, limits.coefficient),
            (excess, len(costs) + excess, -1),
        ]
        limits = Rows.of(terms, limits.right)
        costs = np.pad(costs, (0, len(excess)), constant_values=formulation.shortage_price)
    model.cost = Objective(expr=LinearExpression(_terms(costs / formulation.cost_unit, variables)))
    for family in EQUATIONS:
        model.add_component(
            family.__name__, _constraint(family(formulation), variables, equal=True)
        )
    model.within_limits = _constraint(limits, variables, equal=False)
    if formulation.shifts is not None:
        add_line_shifts(model, formulation, formulation.shifts)
    return model


def _add_variables(model: ConcreteModel, formulation: Formulation) -> list[Any]:
    """x ≥ 0, y binary and z whole; the paper's (4), (8), (9) and (13). Gives them by column.

    Of the arcs only the overnight ones are integer. Once all those are whole, so is a cheapest
    flow, unless counts are limited.
    """
    model.x = Var(range(formulation.first_option), domain=NonNegativeReals)
    for arc in model.x if formulation.limits_counts else formulation.network.overnight.tolist():
        model.x[arc].domain = NonNegativeIntegers
    model.y = Var(range(len(formulation.options)), domain=Binary)
    model.z = Var(range(formulation.size - formulation.first_leg), domain=NonNegativeIntegers)
    soft_limits = len(formulation.limits) if formulation.shortage_price else 0
    model.s = Var(range(soft_limits), domain=NonNegativeReals)
    return [each for family in (model.x, model.y, model.z, model.s) for each in family.values()]


def _terms(coefficients: Floats | Ints, variables: Sequence[Any]) -> list[Any]:
    return list(map(MonomialTermExpression, zip(coefficients.tolist(), variables, strict=True)))


def _constraint(rows: Rows, variables: Sequence[Any], *, equal: bool) -> Constraint:
    """Building the terms in bulk is several times quicker than Pyomo's sums."""
    order = np.argsort(rows.row, kind="stable")
    terms = _terms(rows.coefficient[order], [variables[n] for n in rows.column[order].tolist()])
    spans, right = list(pairwise(starts(rows.row[order], len(rows)).tolist())), rows.right.tolist()

    def rule(_: ConcreteModel, row: int) -> Any:
        # An empty row still needs a variable, for HiGHS to find that it cannot hold.
        left = LinearExpression(terms[slice(*spans[row])] or _terms(np.zeros(1), variables[:1]))
        return (left, right[row]) if equal else (None, left, right[row])

    return Constraint(range(len(rows)), rule=rule)
