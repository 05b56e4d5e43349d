"""GHCN-Daily's `.dly` files: a line is one element of one month."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from windclim.data._readers.arrays import GHCN_ID, arrays_of, mentions, prefixed, within
from windclim.data._text import (
    ByteArray,
    Spans,
    Tally,
    TimeArray,
    as_arrow,
    civil,
    clock_minutes,
    digits,
    matches,
)
from windclim.schemas._base import BoolArray, FloatArray
from windclim.schemas._settings import ReadSettings
from windclim.schemas._tables import DAYS, Arrays, Reading, Source

SPEEDS = ("WSF5", "WSFG", "WSF2", "AWND")  # 0.1 m/s: ASOS peak, older peak, 2-minute, mean
ELEMENTS = (*SPEEDS, "WDF5", "WDFG", "PGTM", "WT03")  # the peaks' degrees and hhmm; thunder
_STATION, _YEAR, _MONTH, _ELEMENT = slice(0, 11), slice(11, 15), slice(15, 17), slice(17, 21)
_DAYS = 21  # then 31 times: value 5, measurement flag, quality flag, source flag
_WIDTH = _DAYS + 31 * 8
_FLAGS = 3  # which an editor may have trimmed from the line's end
_LINE = re.compile(rf"^{GHCN_ID}\d{{6}}[A-Z][A-Z0-9*]{{3}}[ \d-]{{4}}\d".encode(), re.MULTILINE)


def recognise(content: bytes) -> bool:
    return bool(_LINE.search(content, 0, 8192))


def read(content: bytes, path: Path, settings: ReadSettings) -> Reading:
    tally = Tally(path)
    lines = Spans.of_lines(content)
    complete = lines.lengths >= _WIDTH - _FLAGS
    if not content.endswith(b"\n") and not complete[-1] and content[lines.starts[-1] :].strip():
        raise tally.cut_off(len(lines))
    odd = np.flatnonzero(~complete | (lines.lengths > _WIDTH))
    odd = odd[~matches(lines[odd].to_arrow(), rf"^(.{{{_WIDTH}}})?\s*$")]
    tally.add("not the length of a GHCN-Daily line", odd + 1)
    complete[odd] = False
    codes = np.ascontiguousarray(lines[complete].heads(_DAYS)[:, _ELEMENT]).view("S4").ravel()
    wanted = np.isin(codes, np.array(ELEMENTS, "S4"))
    rows, codes = np.flatnonzero(complete)[wanted], codes[wanted]

    text = np.full((len(rows), _WIDTH), ord(" "), np.uint8)
    text[:, :-_FLAGS] = lines[rows].heads(_WIDTH - _FLAGS)
    for column in range(_WIDTH - _FLAGS, _WIDTH):
        present = lines.lengths[rows] > column
        text[present, column] = lines.byte(lines.starts[rows[present]] + column)
    sound = matches(as_arrow(text[:, _STATION]), f"^{GHCN_ID}$")
    sound &= ~np.isnat(civil(digits(text[:, _YEAR]), digits(text[:, _MONTH]), 1))
    tally.add("no readable station and month", rows[~sound] + 1)
    text, rows, codes = text[sound], rows[sound], codes[sound]

    cells = text[:, _DAYS:].reshape(-1, 31, 8)
    numbers, unreadable = _values(cells[..., :5])
    tally.add("a value is not a number", rows[unreadable.any(axis=1)] + 1)
    names = np.ascontiguousarray(text[:, : _MONTH.stop]).view(f"S{_MONTH.stop}").ravel()
    _, first, month = np.unique(names, return_index=True, return_inverse=True)
    values, failed = {}, {}
    for element in ELEMENTS:
        chosen = codes == element.encode()
        grid, flags = np.full((len(first), 31), np.nan), np.zeros((len(first), 31), bool)
        grid[month[chosen]] = numbers[chosen] / (10 if element in SPEEDS else 1)
        flags[month[chosen]] = cells[chosen, :, 6] != ord(" ")
        values[element], failed[element] = grid.ravel(), flags.ravel()
    year, number = (digits(text[first, field])[:, None] for field in (_YEAR, _MONTH))
    dates = civil(year, number, np.arange(1.0, 32)).ravel()
    keys = prefixed("ghcn", as_arrow(text[first, _STATION]))
    table = days(keys.take(np.repeat(np.arange(len(first)), 31)), dates, values, failed, tally)
    source = Source(peak_elements(table), "0.1m/s")
    return Reading(mentions(keys), days=table, skipped=tally.skipped, source=source)


def peak_elements(table: Arrays) -> str:
    """The elements that the peaks of a DAYS table came from."""
    asos = table["asos"][table["peak_ms"] >= 0]
    return ", ".join(["WSF5"] * bool(asos.any()) + ["WSFG"] * (not asos.all()))


def days(
    keys: pa.Array,
    dates: TimeArray,
    values: Mapping[str, FloatArray],
    failed: Mapping[str, BoolArray],
    tally: Tally,
) -> Arrays:
    """The DAYS table from ELEMENTS (speeds in m/s) and whether each failed NCEI's checks."""
    asos = values["WSF5"] >= 0
    peak = np.where(asos, values["WSF5"], values["WSFG"])
    gusty = peak >= 0
    if not (gusty & ~np.isnat(dates)).any():
        raise tally.no_wind("no day has a peak gust (WSF5 or WSFG)")
    passed = {name: np.where(failed[name], np.nan, values[name]) for name in ELEMENTS}
    columns = {
        "station_key": keys,
        "date": dates,
        "peak_ms": peak,
        "peak_direction_deg": within(np.where(asos, passed["WDF5"], passed["WDFG"]), 1, 360),
        "peak_minute": np.where(gusty, clock_minutes(passed["PGTM"]), np.nan),
        "peak_suspect": gusty & np.where(asos, failed["WSF5"], failed["WSFG"]),
        "asos": asos,
        "fastest_ms": passed["WSF2"],
        "mean_ms": passed["AWND"],
        "thunder": passed["WT03"] > 0,
    }
    useful = gusty | columns["thunder"] | (passed["WSF2"] >= 0) | (passed["AWND"] >= 0)
    return arrays_of(DAYS, columns, useful & ~np.isnat(dates))


def _values(fields: ByteArray) -> tuple[FloatArray, BoolArray]:
    """Right-aligned whole numbers, NaN for negative ones (-9999), and which are unreadable."""
    fields = np.ascontiguousarray(np.moveaxis(fields, -1, 0))
    signs, spaces = fields == ord("-"), fields == ord(" ")
    values = digits(np.moveaxis(np.where(signs | spaces, np.uint8(ord("0")), fields), 0, -1))
    unreadable = np.isnan(values) | spaces[-1] | (spaces[1:] & ~spaces[:-1]).any(axis=0)
    return np.where(unreadable | signs.any(axis=0), np.nan, values), unreadable
