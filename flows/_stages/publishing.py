"""The last stage: join the stations' results into the tables of a new snapshot."""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pyarrow as pa
from threadpoolctl import threadpool_limits

from windclim.data._store import (
    Snapshot,
    make_key,
    new_snapshot,
    reuse_part,
    write_part,
    write_parts,
)
from windclim.flows._stages.caches import code_version, station_cache
from windclim.flows._stages.jobs import Mapper, Request
from windclim.flows._stages.maps import grids
from windclim.flows._stages.pooling import design_cache, pool
from windclim.schemas._tables import CATALOG, HURRICANE_GRID
from windclim.transforms._regional import DESIGN_TABLES

_GATHERED = (
    "stations",
    "station_tails",
    "tail_years",
    "design_speeds",
    "design_curves",
    "design_tails",
)
_DESIGNED = tuple(table.name for table in DESIGN_TABLES)
_STALE = "stale: "
_STATIONS_A_PART = 64
_ONLY_PART = "part-0.parquet"


@dataclass(frozen=True)
class _PartJob:
    files: Mapping[str, Path]
    """By table."""
    keys: tuple[str, ...]
    design_key: str
    out: Path


def publish(
    keys: Mapping[str, str],
    stale: Mapping[str, str],
    whole: Mapping[str, pd.DataFrame],
    last: Snapshot | None,
    request: Request,
    mapper: Mapper,
) -> None:
    """Publish the stations under these cache keys, and the tables that are given `whole`."""
    keys, out = dict(sorted(keys.items())), request.out
    groups = _groups(keys)
    entries = [_gathered(out, group.values()) for group in groups.values()]
    own = {name: _joined(name, entries) for name in _GATHERED[:3]}
    # The matrices are small: threads would only wait for each other, and vary the last digits.
    with threadpool_limits(1):
        pooled = pool(own, list(groups.values()), request, mapper)
    entries += [design_cache(out).get(key, _GATHERED) for key in pooled.keys]
    speeds, curves, restored = (_joined(name, entries) for name in _GATHERED[3:])
    del entries
    stations = own["stations"]
    for key in pooled.keys:
        for station_id, cause in (design_cache(out).notes(key) or {})["failed"].items():
            stations.loc[stations["station_id"] == station_id, "status"] = cause
    with threadpool_limits(1):
        mapped = grids(stations, curves, pooled.model, whole["tracks"], request.settings, last)
    speeds = speeds.sort_values(["station_id", "mri_years"])
    # A station restored from the last tables keeps its design speeds, and so the tails behind them.
    tails = pooled.tables["design_tails"]
    tails = pd.concat([tails[~tails["station_id"].isin(restored["station_id"])], restored])
    network = pooled.tables | {"design_tails": tails.sort_values("station_id", kind="stable")}
    whole = {**_marked(stations, speeds, stale), **network, **mapped.tables, **whole}
    manifest = {
        "code_version": code_version(),
        "settings": request.settings.model_dump(mode="json"),
        "settings_given": request.settings.model_dump(mode="json", exclude_unset=True),
        "stations": keys,
        HURRICANE_GRID.name: mapped.key,
    }
    with new_snapshot(out, manifest) as folder:
        jobs = []
        for (number, group), design_key in zip(groups.items(), pooled.keys, strict=True):
            files, own_key = {}, make_key(code_version(), list(group.values()))
            for name in (name for name in CATALOG if name not in whole):
                key = design_key if name in _DESIGNED else own_key
                # Named after its content, so that a reader that listed one run's parts can never
                # open another's.
                part = f"part-{number:03d}-{key[:12]}.parquet" if number >= 0 else _ONLY_PART
                if number >= 0 and last and (old := last.folder / name / part).is_file():
                    reuse_part(old, folder / name / part)
                else:
                    files[name] = folder / name / part
            jobs += [_PartJob(files, tuple(group.values()), design_key, out)] if files else []
        mapper("Writing tables", _write_parts, jobs)
        for name, frame in whole.items():
            table = CATALOG[name]
            rows = table.pack(table.arrays(table.validate(frame, in_full=True)))
            write_part(folder / name / _ONLY_PART, table.packed, [rows])
    design_cache(out).keep_only(pooled.keys)


def _groups(keys: Mapping[str, str]) -> dict[int, dict[str, str]]:
    """The stations' keys by part, which is -1 if there is only one.

    A station always falls in the same part, so a small change rewrites little.
    """
    count = 2 ** ((len(keys) - 1) // _STATIONS_A_PART).bit_length()
    members: dict[int, dict[str, str]] = defaultdict(dict)
    for station_id, key in keys.items():
        members[zlib.crc32(station_id.encode()) % count if count > 1 else -1][station_id] = key
    return dict(sorted(members.items()))


def _write_parts(job: _PartJob) -> None:
    held = [
        *((station_cache(job.out), key) for key in job.keys),
        (design_cache(job.out), job.design_key),
    ]
    files = {name: (path, CATALOG[name].packed) for name, path in job.files.items()}
    write_parts(files, (cache.get(key, files) for cache, key in held))


def _gathered(out: Path, keys: Iterable[str]) -> dict[str, pa.Table]:
    """Some stations' `_GATHERED` tables, each in one piece: small pieces take far more memory."""
    entries = [station_cache(out).get(key, _GATHERED) for key in keys]
    return {name: _concatenated(name, entries).combine_chunks() for name in _GATHERED}


def _concatenated(name: str, entries: list[dict[str, pa.Table]]) -> pa.Table:
    pieces = [entry[name] for entry in entries if name in entry]
    return pa.concat_tables(pieces or [CATALOG[name].packed.empty_table()])


def _joined(name: str, entries: list[dict[str, pa.Table]]) -> pd.DataFrame:
    """The entries' rows, by station."""
    table = CATALOG[name]
    return table.from_arrow(_concatenated(name, entries).cast(table.arrow).sort_by("station_id"))


def _marked(
    stations: pd.DataFrame, speeds: pd.DataFrame, stale: Mapping[str, str]
) -> dict[str, pd.DataFrame]:
    stations["stale_reason"] = stations["station_id"].map(stale)
    stations["stale"] = stations["stale_reason"].notna()
    note = f"{_STALE}the last run could not renew these results"
    unmarked = speeds["station_id"].isin(stale) & ~speeds["caveats"].str.startswith(_STALE)
    marked = (f"{note}; " + speeds["caveats"].fillna("")).str.removesuffix("; ")
    speeds["caveats"] = speeds["caveats"].mask(unmarked, marked)
    return {"stations": stations, "design_speeds": speeds}
