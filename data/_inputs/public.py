"""Read files into memory, with no cache and no output folder."""

import hashlib
import warnings
from collections import defaultdict
from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa

from windclim.data._files import Config, find_files, load_settings
from windclim.data._inputs.parsing import parse
from windclim.data._inputs.stations import describe, station_rows
from windclim.schemas._base import InputError, UsageError, WindclimWarning
from windclim.schemas._settings import ReadSettings
from windclim.schemas._tables import RECORDS, SKIPPED_LINES, TRACKS, Tables

Paths = str | PathLike[str] | Iterable[str | PathLike[str]]
_TEXT = ("station_id", "name", "icao", "wban", "state", "sources")


class _File(NamedTuple):
    sha256: str
    path: Path
    tables: dict[str, pa.Table]
    notes: dict[str, Any]


def read(path: Paths, *, config: Config = None) -> Tables:
    """Read station records, with any station lists and tracks, for `windclim.transforms`.

    `path` is a file or folder, or several; formats are known by content. `config` is as for
    `run`, and stays with the tables. They are `stations`; the readers' `reports`, `thunder`,
    `days`, `events` and `minute_peaks`, in SI; `tracks`; and `skipped_lines`. A bad file is an
    InputError, or a warning if it only lies in a folder that was given.
    """
    settings = load_settings(config)
    ignored = [Path(config)] if isinstance(config, str | PathLike) else []
    files = _read_all(path, settings.read, ignored)
    holders = defaultdict(list)
    for file in files:
        for mention in file.notes.get("mentions", ()):
            holders[mention["station_key"]].append(file)
    lists = (file.tables["stations"] for file in files if "stations" in file.tables)
    stations, settings, doubts = describe([file.notes for file in files], lists, settings)
    for text in doubts:
        warnings.warn(text, WindclimWarning, stacklevel=2)
    if not stations:
        raise UsageError(f"no station records in {', '.join(str(file.path) for file in files)}")
    pieces = defaultdict(list)
    for about, keys in stations:
        held = {(file.sha256, file.path.name): file for key in keys for file in holders[key]}
        own = [(f.notes["format"], f.sha256[:16], f.tables) for _, f in sorted(held.items())]
        for name, arrays in station_rows(own, keys).items():
            rows = RECORDS[name].conform(arrays)
            rows.insert(0, "station_id", pd.Series(about["station_id"], rows.index, "str"))
            pieces[name].append(rows)
    skipped = [(str(file.path), *row) for file in files for row in file.notes["skipped"]]
    tables = {
        "stations": _typed(pd.DataFrame([station.about for station in stations])),
        **{name: pd.concat(pieces[name], ignore_index=True) for name in RECORDS},
        "tracks": _tracks(files),
        "skipped_lines": SKIPPED_LINES.conform(pd.DataFrame(skipped, columns=SKIPPED_LINES.names)),
    }
    if mileposts := list(_mileposts(files)):
        tables["mileposts"] = pd.concat(mileposts, ignore_index=True)
    return Tables(tables, settings)


def read_tracks(path: Paths) -> pd.DataFrame:
    """Read cyclone tracks (HURDAT2, IBTrACS or STORM), from one file or several, as `tracks`."""
    files = _read_all(path, ReadSettings(), [])
    for file in files:
        if file.notes["role"] != "tracks":
            raise InputError(file.path, "holds no cyclone tracks")
        for reason, lines, first in file.notes["skipped"]:
            text = f"{file.path}: {lines} line(s) skipped, from line {first}: {reason}"
            warnings.warn(text, WindclimWarning, stacklevel=2)
    return _tracks(files)


def _read_all(path: Paths, settings: ReadSettings, ignored: list[Path]) -> list[_File]:
    """In order of content, as in a run, so that the order of the paths does not matter."""
    paths = [Path(each) for each in ([path] if isinstance(path, str | PathLike) else path)]
    if not paths:
        raise UsageError("no inputs were given")
    named = {each.resolve() for each in paths}
    files, doubts = [], []
    for found in find_files(paths, ignored):
        if isinstance(found, InputError):
            raise found
        try:
            tables, notes = parse(found, settings)
        except InputError as error:
            if found.resolve() in named:
                raise
            doubts.append(f"{error} (left out)")
            continue
        with found.open("rb") as stream:
            digest = hashlib.file_digest(stream, "sha256").hexdigest()
        files.append(_File(digest, found, tables, notes))
        doubts += [f"{found}: {text}" for text in notes.get("warnings", ())]
    if not files:
        raise UsageError(f"no file could be read: {'; '.join(doubts)}")
    for text in doubts:
        warnings.warn(text, WindclimWarning, stacklevel=3)
    return sorted(files, key=lambda file: (file.sha256, file.path))


def _typed(stations: pd.DataFrame) -> pd.DataFrame:
    dates = [name for name in stations.columns if name.endswith("_date")]
    kinds = dict.fromkeys(_TEXT, "str") | dict.fromkeys(dates, "datetime64[us]")
    return stations.astype(dict.fromkeys(stations.columns, "float64") | kinds)


def _tracks(files: list[_File]) -> pd.DataFrame:
    pieces = {f.sha256: f.tables[TRACKS.name] for f in files if f.notes["role"] == "tracks"}
    return TRACKS.from_arrow(pa.concat_tables(pieces.values())) if pieces else TRACKS.empty()


def _mileposts(files: list[_File]) -> Iterator[pd.DataFrame]:
    """A row a simulated storm, with a column of speeds for each of 16 sectors."""
    for file in {file.sha256: file for file in files if file.notes["role"] == "milepost"}.values():
        speeds = np.reshape(file.tables["milepost"]["speed_ms"].to_numpy(), (-1, 16))
        yield (
            pd.DataFrame(speeds)
            .add_prefix("speed_ms_")
            .assign(
                milepost=file.notes["milepost"],
                rate_per_year=file.notes["rate_per_year"],
                file_id=file.sha256[:16],
            )
        )
