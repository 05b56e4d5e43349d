"""Prefect servers on loopback that end with this process, however it ends."""

import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import requests

from windclim.schemas._base import WindclimError

_START_LIMIT_S = 300
_HOST = "127.0.0.1"
NO_TRACKING = {
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "DO_NOT_TRACK": "1",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_ALWAYS = NO_TRACKING | {
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    # Else it imports every installed plugin, only to note which blocks it has not registered.
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}
_TEMPORARY = {"PREFECT_SERVER_UI_ENABLED": "false", "PREFECT_LOGGING_LEVEL": "CRITICAL"}


@dataclass(frozen=True)
class Server:
    """A server that is starting or has started."""

    url: str
    home: Path
    process: subprocess.Popen[bytes]

    def wait(self) -> None:
        """Block until it answers."""
        deadline = time.monotonic() + _START_LIMIT_S
        while True:
            try:
                self._ask("GET", "health")
                return
            except requests.RequestException as error:
                if self.process.poll() is not None or time.monotonic() > deadline:
                    raise self._failure("Prefect's server did not start", error) from error
                time.sleep(0.1)

    def check(self) -> None:
        """Block until it has taken a flow run, which a server with a wrong database cannot.

        It needs a socket that listens from the start.
        """
        try:
            flow = self._ask("POST", "flows/", {"name": "windclim-check"})
            self._ask("POST", "flow_runs/", {"flow_id": flow["id"], "state": {"type": "RUNNING"}})
        except requests.RequestException as error:
            raise self._failure("the quick Prefect server does not work", error) from error

    def _ask(self, method: str, path: str, body: object = None) -> Any:
        with requests.Session() as direct:
            direct.trust_env = False
            reply = direct.request(method, f"{self.url}/{path}", json=body, timeout=_START_LIMIT_S)
        reply.raise_for_status()
        return reply.json()

    def _failure(self, what: str, error: Exception) -> WindclimError:
        log = (self.home / "log").read_text(errors="replace").strip().splitlines()
        return WindclimError(f"{what} ({log[-1] if log else error})")


@contextmanager
def quick_server(home: Path) -> Iterator[Server]:
    """A temporary server, made from Prefect's internals. It may still be starting."""
    with _listener(0) as listener:
        descriptor, port = listener.fileno(), listener.getsockname()[1]
        command = ["windclim.flows._engine.quick_server", str(descriptor)]
        with _running(command, port, home, _TEMPORARY, [descriptor]) as server:
            listener.close()
            yield server


@contextmanager
def documented_server(home: Path, *, lasting: bool, port: int = 0) -> Iterator[Server]:
    """`prefect server start`, ready for use. A lasting one has a scheduler and a dashboard."""
    with _listener(port) as listener:
        port = listener.getsockname()[1]
    command = ["windclim.flows._engine.tethered", "keep" if lasting else "remove"]
    command += ["prefect", "server", "start", "--host", _HOST, "--port", str(port)]
    command += ["--keep-alive-timeout", "600", *([] if lasting else ["--no-services"])]
    dashboard = {
        "PREFECT_SERVER_UI_API_URL": "/api",
        "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_SERVICES_SCHEDULER_LOOP_SECONDS": "15",
    }
    with _running(command, port, home, dashboard if lasting else _TEMPORARY) as server:
        server.wait()
        yield server


def _listener(port: int) -> socket.socket:
    try:
        return socket.create_server((_HOST, port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise WindclimError(f"port {port} cannot be used ({cause})") from error


@contextmanager
def _running(
    command: Sequence[str],
    port: int,
    home: Path,
    settings: Mapping[str, str],
    descriptors: Sequence[int] = (),
) -> Iterator[Server]:
    """Run a module that ends when its standard input does, and reach it past any proxy."""
    url = f"http://{_HOST}:{port}/api"
    inherited = {key: value for key, value in os.environ.items() if not key.startswith("PREFECT_")}
    own = {"PREFECT_HOME": str(home), "PREFECT_API_URL": url}
    with (home / "log").open("wb") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", *command],
            env={**inherited, **_ALWAYS, **settings, **own},
            cwd=home,
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            pass_fds=descriptors,
            start_new_session=True,
        )
    bypass = filter(None, [os.environ.get("no_proxy"), os.environ.get("NO_PROXY"), _HOST])
    try:
        with environment({"no_proxy": ",".join(bypass)}):
            yield Server(url, home, process)
    finally:
        if process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


@contextmanager
def environment(values: Mapping[str, str]) -> Iterator[None]:
    before = {key: os.environ.get(key) for key in values}
    os.environ.update(values)
    try:
        yield
    finally:
        for key, value in before.items():
            if value is None:
                os.environ.pop(key, None)
            else:
                os.environ[key] = value
