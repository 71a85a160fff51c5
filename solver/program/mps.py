"""A job's integer program as an MPS file, for another solver."""

import tempfile
from pathlib import Path

import numpy as np

from solver.errors import Fault, InputError
from solver.network.instance import build_instance
from solver.network.options import list_options
from solver.problem.problem import Problem
from solver.program.formulate import formulate
from solver.program.highs import LoadedModel, checked
from solver.program.model import build_model


def write_mps(problem: Problem) -> bytes:
    """The whole model on the unmoved timetable, with its objective in money.

    Columns are named as in the model: x for arcs, y for options and z for legs.
    """
    if problem.electric:
        message = "The integer program holds no batteries, so an electric job has no MPS file."
        raise InputError([Fault(code="no_model_for_batteries", message=message)])
    instance = build_instance(problem)
    formulation = formulate(instance, list_options(problem, problem.model))
    loaded = LoadedModel(build_model(formulation), formulation)
    highs, count = loaded.highs, len(loaded.columns)
    money = np.asarray(highs.getLp().col_cost_) * formulation.cost_unit / instance.scale
    highs.changeColsCost(count, np.arange(count, dtype=np.int32), money)
    for column, variable in enumerate(loaded.columns):
        highs.passColName(column, f"{variable.parent_component().name}{variable.index()}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.mps"
        checked(highs.writeModel(str(path)), "to write the model")
        return path.read_bytes()
