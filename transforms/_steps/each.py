"""Take tables apart by station, and put the stations' results together."""

import warnings
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from windclim.schemas._base import UsageError, WindclimWarning
from windclim.schemas._tables import (
    CATALOG,
    CHECKED,
    GUSTS,
    RECORDS,
    TRACKS,
    Arrays,
    Table,
    TableError,
    Tables,
)
from windclim.transforms._station import Cyclones, Station, Step

# Each stage, the tables that it adds, and a column of `gusts` that shows it has been run.
_STAGES = {
    "windclim.data.read": (("stations", *RECORDS), None),
    "check": (("gusts", "witnesses"), "timed"),
    "standardise": (("factors", "roughness"), "gust_ms"),
    "classify": (("coverage",), "storm_type"),
    "decluster": (("storms",), "storm_id"),
    "fit": ((), None),
}
_INPUTS = (TRACKS.name, "skipped_lines")
# Between the stages, `gusts` has some of these columns.
_ALL_GUSTS = replace(
    GUSTS, columns=tuple(dict.fromkeys((*GUSTS.columns[:2], *CHECKED.columns, *GUSTS.columns)))
)
_TABLES = {**CATALOG, **RECORDS, GUSTS.name: _ALL_GUSTS}


class Piece(NamedTuple):
    """A `Step` as frames."""

    tables: Mapping[str, pd.DataFrame]
    warnings: tuple[str, ...] = ()


def as_arrays(name: str, frame: pd.DataFrame) -> Arrays:
    """Those of a table's columns that a frame has, which a user may have edited."""
    table = _narrowed(name, frame)
    for column in table.columns:
        needed = column.kind in ("bool", "time", "date") and not column.optional
        if needed and frame[column.name].isna().any():
            raise TableError(f"table {name} has missing values in its column {column.name}")
    return table.arrays(frame)


def as_frame(name: str, arrays: Arrays) -> pd.DataFrame:
    return _narrowed(name, arrays).conform(arrays)


def _narrowed(name: str, columns: Container[str]) -> Table:
    table = _TABLES[name]
    if name == GUSTS.name and "timed" not in columns:  # the working columns have been dropped
        table = GUSTS
    return replace(table, columns=tuple(c for c in table.columns if c.name in columns))


def as_piece(step: Step) -> Piece:
    return Piece({name: as_frame(name, rows) for name, rows in step.tables.items()}, step.warnings)


def each_station(tables: Tables, stage: str) -> Iterator[tuple[Station, dict[str, pd.DataFrame]]]:
    """Every station, with its rows of the tables that the stages before `stage` made."""
    if not isinstance(tables, Tables):
        raise UsageError(f"{stage} takes the tables that windclim.data.read or a stage gives")
    before = list(_STAGES)[: list(_STAGES).index(stage)]
    for earlier in before:
        names, column = _STAGES[earlier]
        # The last stage drops the working columns of `gusts`, which only `fit` can do without.
        lost = column and stage != "fit" and column not in tables.get("gusts", ())
        if lost or not set(names) <= tables.keys():
            raise UsageError(f"{stage} needs tables that have just been through {earlier}")
    if tables["stations"].empty:
        raise UsageError("the table `stations` is empty")
    names = tuple(name for earlier in before for name in _STAGES[earlier][0] if name != "stations")
    places = {name: tables[name].groupby("station_id").indices for name in names}
    cyclones = Cyclones(tracks_in(tables))
    for row in tables["stations"].to_dict("records"):
        about = {str(name): None if pd.isna(value) else value for name, value in row.items()}
        own = {
            name: tables[name]
            .take(np.array(found.get(about["station_id"], []), int))
            .reset_index(drop=True)
            for name, found in places.items()
        }
        records = {name: as_arrays(name, _in_order(own.pop(name))) for name in RECORDS}
        yield Station.of(about, records, cyclones, tables.settings), own


def tracks_in(tables: Tables) -> pd.DataFrame:
    return TRACKS.conform(tables[TRACKS.name]) if TRACKS.name in tables else TRACKS.empty()


def gathered(tables: Tables, stage: str, steps: Iterable[Piece]) -> Tables:
    """The tables with a stage's results, and without what later stages made of the old ones."""
    pieces = defaultdict(list)
    for step in steps:
        for text in step.warnings:
            warnings.warn(text, WindclimWarning, stacklevel=3)
        for name, table in step.tables.items():
            pieces[name].append(table)
    before = list(_STAGES)[: list(_STAGES).index(stage)]
    sound = {*_INPUTS, *(name for earlier in before for name in _STAGES[earlier][0])}
    kept: Mapping[str, pd.DataFrame] = {
        name: table for name, table in tables.items() if name in sound or name not in CATALOG
    }
    made = {name: pd.concat(parts, ignore_index=True) for name, parts in pieces.items()}
    return Tables({**kept, **made}, tables.settings)


def _in_order(rows: pd.DataFrame) -> pd.DataFrame:
    """A user may have added rows, and the stages count on the order of time."""
    time = next(name for name in ("time_utc", "start_utc", "date") if name in rows)
    return rows.sort_values(time, kind="stable", ignore_index=True)
