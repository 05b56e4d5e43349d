"""One reader a format. A format is known by a file's content, as `_files.load` gives it."""

from dataclasses import replace
from pathlib import Path
from typing import Protocol

import pandas as pd

from windclim.data._files import is_parquet, is_workbook
from windclim.data._readers import (
    ghcnd,
    ghcnd_long,
    ghcnd_order,
    ghcnh,
    iem,
    isd,
    isd_csv,
    lcd,
    nist_annual_max,
    nist_station,
    station_lists,
    table,
    unfit,
)
from windclim.data._readers.minutes import iem_one, ncei_five, ncei_one
from windclim.data._readers.providers import dwd, eccc, gsod, knmi, met_eireann, ndbc
from windclim.data._text import HEAD_LINES, sheets
from windclim.schemas._base import InputError
from windclim.schemas._settings import ReadSettings
from windclim.schemas._tables import Reading, Skipped, Source

STATION_LIST_FORMATS: frozenset[str] = station_lists.FORMATS


class _Reader(Protocol):
    def recognise(self, content: bytes) -> bool: ...
    def read(self, content: bytes, path: Path, settings: ReadSettings) -> Reading: ...


_READERS: dict[str, _Reader] = {
    "isd": isd,
    "ghcnd": ghcnd,
    "ghcnh": ghcnh,
    "asos_1min": ncei_one,
    "asos_5min": ncei_five,
    "iem_1min": iem_one,
    "iem": iem,
    "isd_csv": isd_csv,
    "lcd": lcd,
    "gsod": gsod.GSOD,
    "ghcnd_order": ghcnd_order,
    "knmi": knmi.KNMI,
    "dwd": dwd.DWD,
    "eccc": eccc.ECCC,
    "met_eireann": met_eireann.MET_EIREANN,
    "ndbc": ndbc.NDBC,
    "nist_station": nist_station,
    "nist_annual_max": nist_annual_max,
    "ghcnd_long": ghcnd_long,
}
# What the formats hold whose readers do not say it file by file.
_SOURCES = {
    "isd": Source("OC, OE and the METAR text", "0.1m/s"),
    "isd_csv": Source("OC1, OE1 and REM", "0.1m/s"),
    "ghcnh": Source("wind_gust and REM", "m/s"),
    "asos_1min": Source("each minute's peak", "kt"),
    "iem_1min": Source("gust_sknt", "kt"),
    "asos_5min": Source("the METAR text", "kt"),
    "nist_station": Source("Wind Speed (Raw,kt)", "kt"),
    "nist_annual_max": Source("fastest mile", "mph"),
}


def starts_fixed(content: bytes) -> bool:
    """Whether the first line is one of ISD or GHCN-Daily, so that no header need be looked for."""
    line = content[:128].partition(b"\n")[0]
    return isd.recognise(line) or ghcnd.recognise(line)


def identify(content: bytes, path: Path, settings: ReadSettings) -> str | None:
    """The name of a file's format, or None if it is neither a station record nor a list.

    A file that the settings describe is a `table`, unless it is one of NCEI's fixed layouts or
    lists, which a wide pattern may catch by accident. A damaged workbook or Parquet file is an
    InputError.
    """
    described = table.description(path, settings) is not None
    if is_parquet(content):
        return "ghcnh" if ghcnh.recognise_parquet(content, path) else None
    if is_workbook(content):
        if described:
            return "table"
        heads = sheets(content, path, rows=HEAD_LINES).values()
        return next(filter(None, map(_record_format, heads)), None)
    found = _record_format(content) or station_lists.identify(content)
    return "table" if described and found not in ("isd", "ghcnd", *STATION_LIST_FORMATS) else found


def read_records(format: str, content: bytes, path: Path, settings: ReadSettings) -> Reading:
    """Read a record file. One that is cut off or has no usable row is an InputError."""
    if format == "table":
        return table.read(content, path, settings)
    reader = _READERS[format]
    if is_workbook(content):
        found = {
            name: text for name, text in sheets(content, path).items() if reader.recognise(text)
        }
        if len(found) != 1:
            raise InputError(path, f"{len(found)} sheets hold records: save each one alone")
        (content,) = found.values()
    reading = reader.read(content, path, settings)
    if reading.source.column:
        return reading
    return replace(reading, source=_SOURCES.get(format, Source("the gusts")))


def read_station_list(
    format: str, content: bytes, path: Path
) -> tuple[pd.DataFrame, tuple[Skipped, ...]]:
    """Read a station list into the LISTED table, for `StationDirectory`."""
    return station_lists.read(format, content, path)


def _record_format(text: bytes) -> str | None:
    found = next((name for name, reader in _READERS.items() if reader.recognise(text)), None)
    return None if found in ("ghcnd_order", "eccc") and unfit.mistakable(text) else found
