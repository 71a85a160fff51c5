"""A search as seen from the terminal: a progress bar, and Ctrl-C to stop and keep the best."""

import signal
import sys
import time
from types import FrameType
from typing import TYPE_CHECKING, Self

from solver import clock
from solver.problem.period import Period
from solver.problem.problem import Problem
from solver.problem.rules import Limits
from solver.progress import Progress, SolveOptions
from solver.schedule.result import Result

if TYPE_CHECKING:
    from rich.console import RenderableType
    from rich.live import Live

_PREPARING = "preparing the solver, once per install"


class Watch:
    """Draws on standard error while it is open, if that is a terminal."""

    def __init__(self) -> None:
        self.interrupted = False
        self._live: Live | None = None
        self._title = ""
        self._progress = Progress(phase="reading")
        self._started, self._opened = clock.now(), time.monotonic()
        self._limit_seconds: float | None = None

    def __enter__(self) -> Self:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.live import Live

            self._live = Live(
                console=Console(stderr=True),
                get_renderable=self._draw,
                transient=True,
                redirect_stdout=False,
            )
            self._live.start(refresh=True)
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()

    def solve(self, problem: Problem | Period, limits: Limits, title: str = "") -> Result:
        """The first Ctrl-C ends the search with its best plan; a second ends the command."""
        from solver.period.search import solve_day_or_period as solve

        self._title, self._progress = title, Progress(phase="starting")
        self._started, self._limit_seconds = clock.now(), limits.seconds
        previous = signal.signal(signal.SIGINT, self._interrupt)
        try:
            return solve(problem, SolveOptions(limits), self._note, lambda: self.interrupted)
        finally:
            signal.signal(signal.SIGINT, previous)

    def _note(self, progress: Progress) -> None:
        self._progress = progress

    def _interrupt(self, _signal: int, _frame: FrameType | None) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupted = True

    def _draw(self) -> "RenderableType":
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        elapsed = clock.now() - self._started
        progress = self._progress
        phase = progress.phase.replace("_", " ")
        seconds = f"{elapsed:.0f}/{self._limit_seconds:g} s" if self._limit_seconds else ""
        preparing = clock.stands_still() or progress.phase == clock.PREPARING
        if preparing:  # The search's clock stands still, which would look like a hang.
            phase, seconds = _PREPARING, f"{time.monotonic() - self._opened:.0f} s"
        parts = [
            self._title,
            seconds,
            "stopping" if self.interrupted else phase,
            "" if progress.cost is None else f"cost {progress.cost:,.2f}",
            "" if progress.gap is None else f"gap {progress.gap:.2%}",
            "" if progress.iteration is None else f"{progress.iteration:,} moves",
        ]
        line = Table.grid(padding=(0, 1))
        line.add_row(
            ProgressBar(self._limit_seconds, elapsed, width=20, pulse=preparing),
            Text("  ".join(filter(None, parts)), no_wrap=True),
        )
        return line
