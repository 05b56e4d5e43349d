"""Fetch a station's inputs from the cache of parsed files."""

from functools import lru_cache
from pathlib import Path

import pandas as pd
import pyarrow as pa

from windclim.data._inputs import station_rows
from windclim.flows._stages.caches import file_cache
from windclim.flows._stages.jobs import StationJob
from windclim.schemas._tables import RECORDS, TRACKS, Table
from windclim.transforms._station import Cyclones, Station


def load_station(job: StationJob) -> Station:
    """The station's rows from all its files, and the cyclones that came near it."""
    cache = file_cache(job.out)
    files = [
        (file.format, file.file_id, cache.get(file.key, RECORDS))
        for file in job.files_of("records")
    ]
    rows = station_rows(files, job.station_keys)
    return Station.of(job.station, rows, cyclones_of(job), job.settings)


def cyclones_of(job: StationJob) -> Cyclones:
    return _cyclones(job.out, tuple(file.key for file in job.files_of("tracks")))


@lru_cache(maxsize=1)
def _cyclones(out: Path, keys: tuple[str, ...]) -> Cyclones:
    return Cyclones(joined(out, keys, TRACKS))


def shared_table(job: StationJob, role: str, table: Table) -> pd.DataFrame:
    """All the tracks, or all the tornadoes. A process loads them once."""
    return joined(job.out, tuple(file.key for file in job.files_of(role)), table)


@lru_cache(maxsize=3)
def joined(out: Path, keys: tuple[str, ...], table: Table) -> pd.DataFrame:
    pieces = [file_cache(out).get(key, [table.name])[table.name] for key in keys]
    return table.from_arrow(pa.concat_tables(pieces)) if pieces else table.empty()
