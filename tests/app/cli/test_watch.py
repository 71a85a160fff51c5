import io
import time

from rich.console import Console

from app.cli.watch import Watch
from solver import clock
from solver.progress import Progress


def test_the_seconds_go_on_while_the_solver_is_prepared(monkeypatch):
    watch, console = Watch(), Console(file=io.StringIO(), width=100)
    watch._note(Progress(phase=clock.PREPARING))
    later = time.monotonic() + 700.1
    monkeypatch.setattr("app.cli.watch.time.monotonic", lambda: later)
    console.print(watch._draw())
    assert "700 s  preparing the solver, once per install" in console.file.getvalue()
