"""Hands a Pyomo model to HiGHS through its matrix form, which gives callbacks and warm starts."""

import math
import time
from collections.abc import Callable
from typing import Any

import highspy
import numpy as np
from pyomo.core import ConcreteModel
from pyomo.repn.plugins.standard_form import LinearStandardFormCompiler, StandardFormFormat

from solver.arrays import Floats, Ints, ints
from solver.embedded_highs import set_options
from solver.program.formulation import Formulation, Selection
from solver.program.messages import Ending, Request, Update
from solver.program.model import build_model

_ENDINGS: dict[highspy.HighsModelStatus, Ending] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
    highspy.HighsModelStatus.kUnboundedOrInfeasible: "infeasible",  # No cost is negative.
}
_NO_HEURISTICS = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}
"""A neighbourhood is already the kind of subproblem that these would spend seconds on."""


class LoadedModel:
    """A model inside HiGHS, with the columns of its integer variables."""

    def __init__(self, model: ConcreteModel, formulation: Formulation) -> None:
        form = LinearStandardFormCompiler().write(
            model, format=StandardFormFormat.MIXED_STANDARD_FORM
        )
        self.formulation, self.columns = formulation, form.columns
        self.highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self.set_options(output_flag=False)
        checked(self.highs.passModel(_program(form)), "the model")
        column = {id(variable): number for number, variable in enumerate(form.columns)}
        self.arc_columns, self.option_columns, self.leg_columns = (
            ints([column[id(variable)] for variable in family.values()])
            for family in (model.x, model.y, model.z)
        )
        self.fleet_columns = self.arc_columns[formulation.network.overnight]

    def set_options(self, **options: Any) -> None:
        set_options(self.highs, **options)

    def start_from(self, selection: Selection) -> None:
        """Give every integer variable its value, so that HiGHS completes the flow by an LP."""
        values = np.array([variable.value for variable in self.columns], dtype=float)
        values[self.option_columns] = 0
        values[self.option_columns[selection.options]] = 1
        values[self.leg_columns] = selection.leg_vehicles[: len(self.leg_columns)]
        values[self.fleet_columns] = selection.fleet
        known = np.flatnonzero(~np.isnan(values))
        self.highs.setSolution(len(known), known.astype(np.int32), values[known])

    def selection(self, values: Floats) -> Selection:
        whole: Ints = ints(np.rint(values))
        chosen = np.flatnonzero(whole[self.option_columns])
        legs = whole[self.leg_columns]
        if not self.formulation.has_depot_choice:
            legs = self.formulation.leg_vehicles(chosen, np.empty(0))
        flow = whole[self.arc_columns] if self.formulation.limits_counts else None
        return Selection(chosen, legs, whole[self.fleet_columns], flow)


def solve_request(request: Request, tell: Callable[[Update], None]) -> None:
    """Solve a request, telling of each better solution and bound, and last of the ending."""
    ends_at = time.monotonic() + request.seconds
    loaded = LoadedModel(build_model(request.formulation), request.formulation)
    loaded.set_options(
        threads=1,
        time_limit=max(ends_at - time.monotonic(), 0.01),
        mip_rel_gap=request.gap,
        mip_max_nodes=request.node_limit or highspy.kHighsIInf,
        random_seed=request.seed % highspy.kHighsIInf,
    )
    if request.skip_heuristics:
        loaded.set_options(**_NO_HEURISTICS)
    if request.start is not None:
        loaded.start_from(request.start)
    highs, unit, told = loaded.highs, request.formulation.cost_unit, -math.inf

    def tell_bound(bound: float) -> None:
        nonlocal told
        if told < bound < math.inf:
            told = bound
            tell(Update(bound=bound * unit))

    def tell_solution(values: Any) -> None:
        tell(Update(selection=loaded.selection(np.asarray(values))))

    highs.cbMipImprovingSolution.subscribe(lambda event: tell_solution(event.data_out.mip_solution))
    highs.cbMipInterrupt.subscribe(lambda event: tell_bound(event.data_out.mip_dual_bound))
    highs.run()
    ending = _ENDINGS.get(highs.getModelStatus(), "stopped")
    if highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        tell_solution(highs.getSolution().col_value)
    if ending != "infeasible" and highs.getInfo().valid:
        tell_bound(highs.getInfo().mip_dual_bound)
    tell(Update(ending=ending))


def _program(form: Any) -> highspy.HighsLp:
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = form.A.shape
    program.col_cost_ = form.c.toarray()[0]
    lower, upper = np.array([variable.bounds for variable in form.columns], dtype=float).T
    program.col_lower_ = np.nan_to_num(lower, nan=-highspy.kHighsInf)
    program.col_upper_ = np.nan_to_num(upper, nan=highspy.kHighsInf)
    side = np.array([row.bound_type for row in form.rows])  # -1 for ≥, 0 for =, 1 for ≤
    program.row_lower_ = np.where(side > 0, -highspy.kHighsInf, form.rhs)
    program.row_upper_ = np.where(side < 0, highspy.kHighsInf, form.rhs)
    matrix = program.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = form.A.indptr, form.A.indices, form.A.data
    kinds = highspy.HighsVarType.kContinuous, highspy.HighsVarType.kInteger
    program.integrality_ = [kinds[variable.is_integer()] for variable in form.columns]
    return program


def checked(status: highspy.HighsStatus, what: str) -> None:
    """HiGHS reports some errors by return code alone."""
    if status == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS refused {what}")
