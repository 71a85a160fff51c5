"""The service as real processes on loopback, for tests and benchmarks."""

import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil

OMLOOP = [sys.executable, "-P", "-m", "app.cli.main"]
PATIENCE_SECONDS = 180


def wait_for(condition, what, seconds=PATIENCE_SECONDS):
    """The condition's first true value."""
    deadline, pause = time.monotonic() + seconds, 0.05
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(pause)
        pause = min(pause * 1.25, 0.4)  # Asking often would slow down what is waited for.
    return value


def environment(path=None, **settings):
    """Our own environment, with these settings and no others. `path` replaces the search path.

    `make test` has compiled the kernels, so by default no worker spends seconds on finding that.
    """
    settings = {"compile_at_start": False} | settings
    kept = {name: value for name, value in os.environ.items() if not name.startswith("OMLOOP_")}
    if path is not None:
        kept["PATH"] = str(path)
    return kept | {f"OMLOOP_{name.upper()}": str(value) for name, value in settings.items()}


def run_omloop(*arguments, **settings):
    return subprocess.run(
        [*OMLOOP, *map(str, arguments)],
        env=environment(**settings),
        capture_output=True,
        text=True,
        timeout=PATIENCE_SECONDS,
    )


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def all_gone(processes):
    wait_for(lambda: not any(map(is_alive, processes)), "the processes to end")


def signal_all(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


class Command:
    """An `omloop` command that keeps running, with its output in a file."""

    def __init__(self, *arguments, **settings):
        self._arguments = [*map(str, arguments)]
        self._settings = settings
        descriptor, name = tempfile.mkstemp(prefix="omloop-", suffix=".log")
        os.close(descriptor)
        self._log = Path(name)
        self.start()

    def start(self):
        with self._log.open("ab") as log:
            self.process = psutil.Popen(
                [*OMLOOP, *self._arguments],
                env=environment(**self._settings),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                process_group=0,
            )

    def output(self):
        return self._log.read_text()

    def log_lines(self):
        whole_lines = self.output().split("\n")[:-1]
        return [json.loads(line) for line in whole_lines if line.startswith("{")]

    def family(self):
        with suppress(psutil.NoSuchProcess):
            return [self.process, *self.process.children(recursive=True)]
        return []

    def members(self, *words):
        """The processes of its family whose command line has all these words."""
        found = []
        for process in self.family():
            with suppress(psutil.Error):
                if set(words) <= set(process.cmdline()):
                    found.append(process)
        return found

    def solvers(self):
        """The processes that its slots' fork servers have made."""
        found, solvers = self.members("worker.fork_server"), []
        for process in found:
            with suppress(psutil.NoSuchProcess):
                if process.parent() in found:
                    solvers.append(process)
        return solvers

    def kill(self, whole_family=False):
        signal_all(self.family() if whole_family else [self.process], signal.SIGKILL)
        self.process.wait()

    def close(self):
        family = self.family()
        signal_all(family, signal.SIGCONT)
        signal_all(family[:1], signal.SIGTERM)
        with suppress(psutil.TimeoutExpired):
            self.process.wait(30)
        signal_all(family, signal.SIGKILL)
        self._log.unlink()


class Server(Command):
    """`omloop serve` on a free port, which it takes again when it is restarted."""

    def __init__(self, *arguments, **settings):
        self.url = None
        super().__init__("serve", *arguments, "--port", 0, **settings)

    def readers(self):
        """The processes that the readers' fork server has made."""
        found = self.members("app.api.readers.fork_server")
        return [process for process in found if process.ppid() != self.process.pid]

    def wait_until_up(self):
        def answers():
            if self.process.poll() is not None:
                raise RuntimeError(f"omloop serve ended:\n{self.output()}")
            if found := re.search(r"Omloop is at (\S+:(\d+))", self.output()):
                self.url, self._arguments[-1] = found.groups()
                with suppress(httpx.TransportError):
                    return httpx.get(f"{self.url}/healthz").is_success
            return False

        wait_for(answers, "the service to start")


@contextmanager
def embedded_service(data_dir, *arguments, **settings):
    """Run `omloop serve` with its embedded parts. Settings go by their names in `Settings`."""
    server = Server("--data-dir", data_dir, *arguments, **settings)
    try:
        server.wait_until_up()
        yield server
    finally:
        server.close()
