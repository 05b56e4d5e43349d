"""A Prefect API for the length of a run: the user's own, or else a temporary server.

Prefect can start a temporary server itself, but only once it is imported, with 20 s to come up,
and a killed run leaves that server behind. Ours starts while we import, and ends with us.
"""

import os
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path

from windclim.flows._engine.server import Server, documented_server, environment, quick_server
from windclim.schemas._base import WindclimError, WindclimWarning


def _load_stages() -> None:
    """The imports that a run needs, among them those that pandera leaves to its first check."""
    from windclim.schemas._tables import INPUTS

    import_module("windclim.flows._engine.steps")
    INPUTS.schema.validate(INPUTS.empty())


@contextmanager
def prefect_api(meanwhile: Callable[[], object] = _load_stages) -> Iterator[None]:
    """Make flows runnable. Prefect's settings and logging are the user's again afterwards.

    `meanwhile` is called while a temporary server starts.
    """
    with ExitStack() as stack:
        # Only Prefect can say what the profile holds, so a server may be started in vain.
        early = not os.environ.get("PREFECT_API_URL") and "prefect.context" not in sys.modules
        server = stack.enter_context(_quick()) if early else None
        # Prefect reads its settings once, at import, so nothing else of ours may be set here.
        with environment({"DO_NOT_TRACK": "1"}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Failed to create the Prefect home")
            from windclim.flows._engine import connection

        if connection.in_a_run():
            stack.close()
        elif connection.configured_api():
            stack.close()
            connection.check_configured_api()
        else:
            server = server or stack.enter_context(_quick())
            meanwhile()
            try:
                server.check()
            except WindclimError as error:
                stack.close()
                text = f"{error}. `prefect server start` is used instead, which is slower"
                warnings.warn(text, WindclimWarning, stacklevel=4)
                home = stack.enter_context(_home())
                server = stack.enter_context(documented_server(home, lasting=False))
            stack.enter_context(connection.unwatched(server.url))
        yield


@contextmanager
def _home() -> Iterator[Path]:
    with tempfile.TemporaryDirectory(prefix="windclim-", ignore_cleanup_errors=True) as folder:
        yield Path(folder)


@contextmanager
def _quick() -> Iterator[Server]:
    with _home() as home, quick_server(home) as server:
        yield server
