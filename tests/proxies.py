"""nginx and PgBouncer on loopback, in front of a test's own servers."""

import socket
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.deployment import free_port, unprivileged
from tests.programs import require
from tests.services import wait_for

_NGINX = """
daemon off; master_process off; pid nginx.pid; error_log stderr;
events {{}}
http {{
    access_log off;
    client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi;
    uwsgi_temp_path uwsgi; scgi_temp_path scgi;
    server {{ listen 127.0.0.1:{port}; {locations} }}
}}
"""
_PGBOUNCER = """
[databases]
* = host={socket_folder} user=omloop
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
default_pool_size = 3
server_round_robin = 1
"""


@contextmanager
def nginx(locations):
    """Gives the URL of a server with these `location` blocks."""
    port = free_port()
    command = [require("nginx"), "-e", "stderr", "-p", ".", "-c", "config"]
    with _listening(command, _NGINX.format(port=port, locations=locations), port):
        yield f"http://127.0.0.1:{port}"


@contextmanager
def pgbouncer(postgres, database):
    """Gives the URL of the database through a pooler in transaction mode."""
    port = free_port()
    config = _PGBOUNCER.format(port=port, socket_folder=postgres.folder)
    with _listening([require("pgbouncer"), "--quiet", "config"], config, port):
        yield f"postgresql://omloop@127.0.0.1:{port}/{database}"


@contextmanager
def _listening(command, config, port):
    def listens():
        assert server.poll() is None, f"{command[0]} did not start"
        with suppress(ConnectionError), socket.create_connection(("127.0.0.1", port)):
            return True
        return False

    with tempfile.TemporaryDirectory(prefix="omloop-proxy-") as folder:
        (Path(folder) / "config").write_text(config)
        with subprocess.Popen(command, **unprivileged(folder)) as server:
            try:
                wait_for(listens, f"{command[0]} to start")
                yield
            finally:
                server.kill()
