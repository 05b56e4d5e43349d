"""A flow that does nothing, which shows what Prefect itself costs a run."""

from windclim.flows._engine.api import prefect_api


def idle_run() -> None:
    with prefect_api(lambda: None):
        from prefect import flow

        flow(name="windclim-idle")(lambda: None)()
