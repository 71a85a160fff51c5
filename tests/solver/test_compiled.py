"""Stored kernels load without the compiler, which would be a third of a short plan's time."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

PLAN = """
import sys
from solver import solve
from solver.problem.rules import Limits
from solver.progress import SolveOptions
from tests.strategies import problem_of
from tests.towns import town_job

problem = problem_of(town_job(lines=8, hours=12, model="mv-st"))
solve(problem, SolveOptions(Limits(gap=0.05)))
print(*sys.modules)
"""


def test_a_second_process_plans_without_loading_the_compiler_or_scipy():
    command, root = [sys.executable, "-c", PLAN], Path(__file__).parents[2]
    _, second = (subprocess.check_output(command, cwd=root, text=True).split() for _ in "12")
    assert "solver.relaxation.steps" in second
    assert not {"numba.np.arraymath", "scipy.linalg", "scipy.sparse"} & set(second)


def test_a_kernel_runs_and_is_stored_where_numbas_internals_differ(monkeypatch, tmp_path):
    monkeypatch.setattr("solver.compiled.import_module", lambda _: object())
    source = "from solver.compiled import kernel\n@kernel\ndef twice(n): return 2 * n\n"
    (tmp_path / "doubling.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    assert import_module("doubling").twice(21) == 42
    assert list(tmp_path.glob("__pycache__/*.nbc"))


def test_a_highs_process_does_without_numba():
    code = "import sys, solver.program.server; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
