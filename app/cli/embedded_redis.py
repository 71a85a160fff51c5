"""A process that runs Redis while its parent lives. It takes the program and a Unix socket."""

import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from app.processes import ask_for_kill_with_parent, when_parent_ends


def redis_command(program: str, *options: str) -> list[str]:
    """A server that writes nothing to disk."""
    return [program, "--save", "", "--appendonly", "no", *options]


def main(program: str, socket: Path) -> None:
    command = redis_command(
        program, "--port", "0", "--unixsocket", str(socket), "--dir", str(socket.parent)
    )
    # In a group of its own, Ctrl-C does not take it from a worker that is handing its job back.
    server = subprocess.Popen(
        command, stdout=subprocess.DEVNULL, process_group=0, preexec_fn=ask_for_kill_with_parent
    )
    orphaned = threading.Event()

    def stop() -> None:
        orphaned.set()
        server.kill()

    signal.signal(signal.SIGTERM, lambda *_: server.kill())
    when_parent_ends(stop)
    status = server.wait()
    socket.unlink(missing_ok=True)
    if orphaned.is_set():
        with suppress(OSError):
            socket.parent.rmdir()
    sys.exit(status)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
