"""NCEI's Integrated Surface Database, in its fixed-width form."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pyarrow as pa

from windclim.data._readers import metar
from windclim.data._readers.arrays import arrays_of, mentions, scatter, within
from windclim.data._text import (
    ByteArray,
    Spans,
    Tally,
    TimeArray,
    among,
    as_arrow,
    as_bools,
    civil,
    clock_minutes,
    digits,
    from_minutes,
    leads,
    matches,
    to_minutes,
)
from windclim.schemas._base import BoolArray, FloatArray, IntArray
from windclim.schemas._settings import ReadSettings
from windclim.schemas._tables import DAYS, REPORTS, Arrays, Reading, count_rows

# Positions in the mandatory section, from 0.
_LENGTH, _STATION = slice(0, 4), slice(4, 15)
_TIME = (slice(15, 19), slice(19, 21), slice(21, 23), slice(23, 25), slice(25, 27))
_LATITUDE, _LONGITUDE = slice(28, 34), slice(34, 41)  # signed, 0.001 degrees
_REPORT_TYPE, _CALL_SIGN = slice(41, 46), slice(51, 56)
_DIRECTION, _WIND_TYPE, _SPEED = slice(60, 63), 64, slice(65, 69)  # degrees; C is calm; 0.1 m/s
_MANDATORY = 105

# Groups of the additional section, after a two-letter tag and its number:
#   OC  speed 4 (0.1 m/s), quality
#   OA  type, hours 2, speed 4 (0.1 m/s), quality; OD adds direction 3. Types 3 and 4 are peaks.
#   OE  type, hours 2, speed 5 (0.01 m/s), direction 3, local standard time 4, quality
_DAILY_TYPES = {"peak_ms": b"1", "fastest_ms": b"2", "mean_ms": b"3"}
# Thunder, now or within the hour: the offset and width of each group's code, and the codes.
MANUAL_THUNDER = (17, 29, *range(91, 100))
AUTOMATIC_THUNDER = (26, *range(90, 97))
_REPORT_THUNDER = {
    b"MW": (0, 2, MANUAL_THUNDER),
    b"AW": (0, 2, AUTOMATIC_THUNDER),
    b"AU": (1, 1, (7,)),
    b"MV": (0, 2, (1,)),
}
_DAY_THUNDER = {b"AT": (2, 2, (3,)), b"AX": (0, 2, (3,))}
SUSPECT = b"2367"

_SAMPLE_ROWS = 500
_RECORD = re.compile(rb"^\d{4}\w{6}\d{17}.[+-]\d{5}[+-]\d{6}", re.MULTILINE)
_AFTER_REMARK = (b"EQD", b"QNN", b"SYN", b"MET", b"AWY", b"SOD", b"SOM", b"HPD")


def recognise(content: bytes) -> bool:
    return bool(_RECORD.search(content, 0, 8192))


def read(content: bytes, path: Path, settings: ReadSettings) -> Reading:
    tally = Tally(path)
    lines = Spans.of_lines(content)
    last = content[lines.starts[-1] :]
    if not last.endswith(b"\n") and last[:4].isdigit() and len(last) < _MANDATORY + int(last[:4]):
        raise tally.cut_off(len(lines))
    long = lines.lengths >= _MANDATORY
    short = np.flatnonzero(~long)
    if len(short):
        tally.add("shorter than an ISD record", short[matches(lines[short].to_arrow(), r"\S")] + 1)
    numbers, lines = np.flatnonzero(long) + 1, lines[long]
    head = lines.heads(_SPEED.stop)
    times = civil(*(digits(head[:, field]) for field in _TIME))
    names, station = _stations(head[:, _STATION])
    sound = as_bools(names.is_valid())[station] & ~np.isnat(times)
    if not sound.all():
        tally.add("no readable station and time", numbers[~sound])
        lines, head, times, station = lines[sound], head[sound], times[sound], station[sound]
    keys = names.take(station)

    rows, at = lines.find(b"REM")
    beyond = at >= lines.starts[rows] + _MANDATORY
    remarks = lines.first(rows[beyond], at[beyond])
    speed = digits(head[:, _SPEED])
    speed[(speed == 9999) & (head[:, _WIND_TYPE] == ord("C"))] = 0
    kind = head[:, _REPORT_TYPE]
    summary = (kind[:, 0] == ord("S")) & (kind[:, 1] == ord("O"))
    daily = summary & (kind[:, 2] == ord("D"))
    reports, thunder, days = tables(
        keys,
        times,
        _signed(head[daily, _LONGITUDE]) / 1000,
        mean_ms=within(speed, 0, 9998) / 10,
        direction_deg=digits(head[:, _DIRECTION]),
        daily=daily,
        summary=summary,
        groups=lines.part(lines.starts + _MANDATORY, remarks),
        remarks=Spans(lines.data, np.minimum(remarks + 3, lines.ends), lines.ends),
        tally=tally,
    )
    # Call sign and position hardly change, so a sample of each station's rows gives them.
    sample = np.flatnonzero(leads(station) | np.roll(leads(station), -1))
    sample = np.union1d(sample, np.arange(0, len(head), 1 + len(head) // _SAMPLE_ROWS))
    head = head[sample]
    stations = mentions(
        keys.take(sample),
        icao=_call_signs(head[:, _CALL_SIGN]),
        latitude_deg=_signed(head[:, _LATITUDE]) / 1000,
        longitude_deg=_signed(head[:, _LONGITUDE]) / 1000,
    )
    return Reading(stations, reports, thunder, days, skipped=tally.skipped)


def tables(
    keys: pa.Array,
    times: TimeArray,
    daily_longitude_deg: FloatArray,
    *,
    mean_ms: FloatArray,
    direction_deg: FloatArray,
    daily: BoolArray,
    summary: BoolArray,
    groups: Spans,
    remarks: Spans,
    tally: Tally,
) -> tuple[Arrays, Arrays, Arrays]:
    """Reports, thunder spells and days, from records' additional and remarks sections."""
    groups.expect(b"OQUVW")
    for tag in (b"EQD", b"QNN"):  # these sections quote rejected values, tags and all
        groups.ends = groups.first(*groups.find(tag, by=tag.index(b"Q")))
    texts, airways = report_texts(remarks)
    text = metar.decode(texts, times, airways, mean_ms)
    rows, at = _group(groups, b"OC", 5)
    gust = within(groups.number(at, 4), 0, 9998) / 10
    columns = text.columns() | {
        "station_key": keys,
        "time_utc": times,
        "mean_ms": mean_ms,
        "direction_deg": np.where(mean_ms == 0, np.nan, direction_deg),
        "gust_ms": scatter(len(groups), rows, gust),
        "gust_suspect": groups.mark(rows[among(groups.byte(at + 4), SUSPECT) & (gust >= 0)]),
        "thunder": text.thunder | _thunder(groups, _REPORT_THUNDER),
    }
    rows, peak, direction = _decoded_peaks(groups, texts.lengths == 0)
    columns["peak_ms"][rows] = peak
    columns["peak_direction_deg"][rows] = direction
    columns["peak_time_utc"][rows] = times[rows]
    reports = arrays_of(REPORTS, columns, metar.observed(columns) & ~summary)
    rows = np.flatnonzero(daily)
    day_groups = groups[rows].part(groups.starts[rows], groups.ends[rows])
    days = _days(keys.take(rows), times[rows], daily_longitude_deg, day_groups)
    if not (count_rows(reports) or count_rows(days)):
        raise tally.no_wind("no record holds a wind observation")
    return reports, text.spells(keys), days


def report_texts(remarks: Spans) -> tuple[Spans, BoolArray]:
    """The METAR or airways text in each remarks section, and which are airways.

    The section is a chain of remarks, each a three-letter type, a three-digit length and a text.
    """
    starts, ends = remarks.ends.copy(), remarks.ends.copy()
    airways = np.zeros(len(remarks), bool)
    rows = np.flatnonzero(remarks.lengths > 6)
    at = remarks.starts[rows]
    while len(rows):
        length = remarks.number(at + 3, 3)
        typed = length >= 0
        bare = rows[~typed & (at == remarks.starts[rows])]  # as some of GHCNh's sources give it
        starts[bare] = remarks.starts[bare]
        old = typed & remarks.has(at, b"AWY")
        wanted = old | (typed & remarks.has(at, b"MET"))
        end = at + 6 + np.where(typed, length, 1e6).astype(np.int64)
        starts[rows[wanted]], ends[rows[wanted]] = at[wanted] + 6, end[wanted]
        airways[rows[old]] = True
        more = ~wanted & (end + 6 < remarks.ends[rows])
        rows, at = rows[more], end[more]
    rows = np.flatnonzero(ends < remarks.ends)
    for tag in _AFTER_REMARK:
        rows = rows[~remarks.has(ends[rows], tag)]
    ends[rows] = remarks.ends[rows]  # the stated length is wrong
    return remarks.part(starts, ends), airways


def _stations(ids: ByteArray) -> tuple[pa.Array, IntArray]:
    """The distinct keys, null for an unreadable id, and each row's place among them."""
    coded = as_arrow(ids).dictionary_encode()
    found = [re.fullmatch(rb"(\w{6})(\d{5})", name) for name in coded.dictionary.to_pylist()]
    keys = [name and f"isd:{name[1].decode().upper()}-{name[2].decode()}" for name in found]
    return pa.array(keys, pa.large_string()), coded.indices.to_numpy()


def _signed(field: ByteArray) -> FloatArray:
    return np.where(field[:, 0] == ord("-"), -1, 1) * digits(field[:, 1:])


def _call_signs(field: ByteArray) -> pa.Array:
    coded = as_arrow(field).dictionary_encode()
    found = [re.fullmatch(rb"[A-Z][A-Z0-9]{3} ", sign) for sign in coded.dictionary.to_pylist()]
    signs = pa.array([sign and sign[0][:4].decode() for sign in found], pa.string())
    return signs.take(coded.indices)


def _group(groups: Spans, tag: bytes, width: int) -> tuple[IntArray, IntArray]:
    """Rows, and positions of the first field, of a group with any number."""
    rows, at = groups.find(tag, by=0 if tag.startswith(b"O") else 1, length=3 + width)
    if not len(rows):
        return rows, at
    numbered = among(groups.byte(at + 2), b"123456789")
    return rows[numbered], at[numbered] + 3


def _thunder(groups: Spans, codes: Mapping[bytes, tuple[int, int, tuple[int, ...]]]) -> BoolArray:
    thunder = np.zeros(len(groups), bool)
    for tag, (offset, width, meaning_thunder) in codes.items():
        rows, at = _group(groups, tag, offset + width)
        if len(rows):
            code = groups.number(at + offset, width)
            thunder[rows[np.isin(code, meaning_thunder)]] = True
    return thunder


def _decoded_peaks(groups: Spans, wanted: BoolArray) -> tuple[IntArray, FloatArray, FloatArray]:
    """Rows, speeds and directions of the largest sound peak in OA and OD groups."""
    older, newer = _group(groups, b"OA", 8), _group(groups, b"OD", 11)
    rows, at = np.append(older[0], newer[0]), np.append(older[1], newer[1])
    speed = within(groups.number(at + 3, 4), 0, 9998) / 10
    direction = groups.number(at + 8, 3)
    direction[: len(older[0])] = np.nan
    sound = among(groups.byte(at), b"34") & ~among(groups.byte(at + 7), SUSPECT)
    chosen = np.flatnonzero(sound & wanted[rows] & (speed > 0))
    chosen = chosen[np.lexsort((-speed[chosen], rows[chosen]))]
    chosen = chosen[leads(rows[chosen])]
    return rows[chosen], speed[chosen], direction[chosen]


def _days(keys: pa.Array, times: TimeArray, longitude: FloatArray, groups: Spans) -> Arrays:
    """A summary is stamped at the end of its local day: 12 hours earlier by the sun is in it."""
    count = len(groups)
    noon = to_minutes(times) + 4 * np.nan_to_num(within(longitude, -180, 180)) - 720
    columns = {
        "station_key": keys,
        "date": from_minutes(np.floor(noon / 1440) * 1440),
        "thunder": _thunder(groups, _DAY_THUNDER),
    }
    rows, at = _group(groups, b"OE", 16)
    speed = within(groups.number(at + 3, 5), 0, 99998) / 100
    useful = columns["thunder"] | groups.mark(rows[speed >= 0])
    for name, code in _DAILY_TYPES.items():
        chosen = among(groups.byte(at), code) & (speed >= 0)
        columns[name] = scatter(count, rows[chosen], speed[chosen])
    peak = among(groups.byte(at), _DAILY_TYPES["peak_ms"]) & (speed >= 0)
    rows, at = rows[peak], at[peak]
    columns |= {
        "peak_direction_deg": scatter(count, rows, within(groups.number(at + 8, 3), 1, 360)),
        "peak_minute": scatter(count, rows, clock_minutes(groups.number(at + 11, 4))),
        "peak_suspect": groups.mark(rows[among(groups.byte(at + 15), SUSPECT)]),
        "asos": groups.mark(rows),
    }
    return arrays_of(DAYS, columns, useful)
