"""The third stage: all that one station's record gives alone, into the cache."""

from typing import Any

from windclim.flows._stages.caches import station_cache
from windclim.flows._stages.hazards import hurricanes_at, tornadoes_at
from windclim.flows._stages.jobs import StationJob
from windclim.flows._stages.loading import cyclones_of
from windclim.flows._stages.measuring import measure
from windclim.schemas._base import StoreError, WindclimError
from windclim.schemas._tables import CATALOG, Arrays, count_rows
from windclim.transforms._steps import fit_measured


def compute_station(job: StationJob) -> str | None:
    """Compute a station and store it under its key. Gives the cause if that fails."""
    try:
        tables, notes = _tables(job)
    except (OSError, StoreError):
        raise
    except WindclimError as error:
        return str(error)
    except Exception as error:  # A fault of ours at one odd station must not stop the others.
        return f"{type(error).__name__}: {error}"
    arrow = {name: CATALOG[name].pack(rows) for name, rows in tables.items() if count_rows(rows)}
    station_cache(job.out).put(job.key, arrow, notes)
    return None


def _tables(job: StationJob) -> tuple[dict[str, Arrays], dict[str, Any]]:
    hurricanes = hurricanes_at(job)
    # Where no simulation stands in for cyclones because they are weak, the measured ones must stay.
    measured = measure(job, cyclones_apart=hurricanes.status != "negligible")
    results, pending = fit_measured(measured, hurricanes, cyclones_of(job))
    notes = {"warnings": measured.warnings, "pending": pending}
    return measured.tables | results | tornadoes_at(job), notes
