"""The electric study: one job with diesel, with depot and terminal charging, and both in winter."""

from typing import get_args

from solver.compare import Scenario, scenario
from solver.problem.job import Job
from solver.problem.study import StudyCase


def electric_study(job: Job) -> list[Scenario]:
    return [
        scenario(job, case, study=job.study.model_copy(update={"case": case}))
        for case in get_args(StudyCase)
    ]
