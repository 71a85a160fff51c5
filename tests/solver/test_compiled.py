"""Stored kernels load without the compiler, which would be a third of a short plan's time."""

import subprocess
import sys
import threading
from importlib import import_module
from pathlib import Path

from numba.core import event

from solver import clock, solve
from solver.planning.stages import Stages
from tests.strategies import problem_of, tiny_job, trip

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


def test_a_kernel_is_compiled_anew_where_its_stored_code_names_a_class_that_is_gone(
    monkeypatch, tmp_path
):
    monkeypatch.syspath_prepend(tmp_path)
    for name in "Old", "Renamed":
        (tmp_path / "renaming.py").write_text(
            "from collections import namedtuple\nfrom solver.compiled import kernel\n"
            f"{name} = namedtuple('{name}', 'n')\n@kernel\ndef first(pair): return pair.n\n"
        )
        sys.modules.pop("renaming", None)
        module = import_module("renaming")
        assert module.first(getattr(module, name)(7)) == 7


def test_a_highs_process_does_without_numba():
    code = "import sys, solver.program.server; print('numba' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_compiling_takes_none_of_a_jobs_time_and_is_reported(monkeypatch, tmp_path):
    source = "from solver.compiled import kernel\n@kernel\ndef halve(n): return n / 2\n"
    (tmp_path / "halving.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    heard, readings, run = threading.Event(), [], Stages.run

    class SlowCompiler(event.Listener):
        def on_start(self, _):
            readings.append(clock.now())
            heard.wait(60)
            readings.append(clock.now())

        def on_end(self, _):
            pass

    def compile_and_run(stages):
        with event.install_listener("numba:compile", SlowCompiler()):
            import_module("halving").halve(1)
        return run(stages)

    monkeypatch.setattr(Stages, "run", compile_and_run)
    problem = problem_of(tiny_job([trip("a", "A", "08:00", "B", "08:30")]))
    solve(problem, on_progress=lambda progress: progress.phase == "preparing" and heard.set())
    assert heard.is_set()
    assert readings[0] == readings[1] < clock.now()
