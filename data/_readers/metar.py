"""The METAR decoder that every reader shares: wind, peak wind and thunder, for all reports at once.

Remarks in the airways (SAO) code, which US stations used until July 1996, are read too.
"""

from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from windclim.data._readers.arrays import Texts, arrays_of, as_words, within
from windclim.data._text import (
    Cells,
    Spans,
    TimeArray,
    among,
    clock_minutes,
    extract,
    from_minutes,
    leads,
    matches,
    to_minutes,
    whole,
)
from windclim.schemas._base import KNOT_MS, BoolArray, FloatArray, IntArray
from windclim.schemas._tables import THUNDER, Arrays

_DIGITS = b"0123456789"
_WIND_UNITS = {b"KT": KNOT_MS, b"MPS": 1.0}
_TRENDS = (b"TEMPO", b"BECMG")
_PEAK = (
    r"^[^A-Z]PK ?WND *(?P<wind>\d{4,6})(?:KT)?"
    r"(?: ?/ ?(?:(?P<clock>\d{4}|\d\d)(?:\D|$))?|[ ;=])"
)
_WEATHER = r"(?:RA|SN|GR|GS|PL|PE|DZ|SG|UP|FZ|SH|DS|SS)*"
_THUNDER_NOW = rf"^(?:..[ +/-]|[ +-]VC| RE)TS(?:TMS?)?{_WEATHER}[^A-Z0-9]"
_CHANGES = r"(?P<changes>(?:[BE]\d+)+)"
_THUNDER_CHANGES = rf"^..[^A-Z]TS{_WEATHER}{_CHANGES}"
_AIRWAYS_CHANGES = rf"^..[^A-Z]T{_CHANGES}"
_CORRECTION = r"(?:^|[ (])(?:COR|CC[A-Z])(?:[ )]|$)"
_BARE_WIND = (  # a gusty wind group that lost its unit, or some of it
    r"\d{6}Z(?: (?:AUTO|COR|CC[A-Z]))* (?P<direction>[0-3]\d\d|VRB)(?P<mean>\d{2,3})"
    r"G(?P<gust>\d{2,3})(?: ?K| ?KTS?|T)?(?: |$)"
)
_LOWEST_PEAK_KT = 25
_CLOCK_SLACK_MINUTES = 10  # a remark's time may lie this far after its report's
_LOCAL_CLOCK_MINUTES = 180  # an airways remark older than this is in local time


class Decoded(NamedTuple):
    """Arrays with a value a report, NaN, NaT or false where it says nothing, and thunder spells."""

    mean_ms: FloatArray
    gust_ms: FloatArray
    direction_deg: FloatArray
    peak_ms: FloatArray
    peak_direction_deg: FloatArray
    peak_time: TimeArray
    thunder: BoolArray
    thunder_off: BoolArray
    automated: BoolArray
    corrected: BoolArray
    """Marked COR, where another report has the same time."""
    spell_rows: IntArray
    spell_starts: TimeArray
    spell_ends: TimeArray

    def columns(self) -> dict[str, Any]:
        """The columns of REPORTS that come from the text, and what `observed` needs."""
        return {
            "corrected": self.corrected,
            "text_mean_ms": self.mean_ms,
            "text_gust_ms": self.gust_ms,
            "peak_ms": self.peak_ms,
            "peak_direction_deg": self.peak_direction_deg,
            "peak_time_utc": self.peak_time,
            "thunder": self.thunder,
            "thunder_off": self.thunder_off,
            "automated": self.automated,
        }

    def spells(self, keys: Texts) -> Arrays:
        """The THUNDER table, given each report's station key."""
        columns = {"start_utc": self.spell_starts, "end_utc": self.spell_ends}
        return arrays_of(THUNDER, {"station_key": keys.take(self.spell_rows), **columns})


def decode(
    texts: Spans,
    times: TimeArray,
    airways: BoolArray | None = None,
    mean_ms: FloatArray | None = None,
) -> Decoded:
    """Decode reports made at `times` (UTC). A text may be a whole report or only its remarks.

    `airways` marks reports in the older code, where the mean wind `mean_ms` helps to read a peak.
    """
    now = to_minutes(times)
    airways = np.zeros(len(texts), bool) if airways is None else airways
    remarks = texts.first(*texts.find(b"RMK", by=2))
    trend = remarks
    for word in _TRENDS:  # a forecast between the observation and its remarks
        trend = np.minimum(trend, texts.first(*texts.find(word, by=len(word) - 1)))

    rows, at = texts.find(b"TS", by=1)
    seen = (at < trend[rows]) | (at > remarks[rows])
    rows, at = rows[seen], at[seen]
    words = texts.around(rows, at, 3, 9)
    present = matches(words, _THUNDER_NOW)
    spell_rows, starts, ends = _spells(texts, rows[~present], at[~present], now, airways)
    return Decoded(
        *_wind(texts, trend),
        *_peak(texts, now, airways, np.zeros(len(texts)) if mean_ms is None else mean_ms),
        thunder=texts.mark(rows[present]) | texts.mark(spell_rows),
        thunder_off=texts.mark(rows[texts.has(at, b"TSNO")]),
        automated=texts.mark(texts.find(b"AO2", by=1)[0]),
        corrected=_corrected(texts, now),
        spell_rows=spell_rows,
        spell_starts=from_minutes(starts),
        spell_ends=from_minutes(ends),
    )


def decode_column(texts: pa.Array, times: TimeArray) -> Decoded:
    """`decode` for a column of a table."""
    return decode(Spans.of_arrow(pc.ascii_upper(texts)), times)


def own_time(texts: pa.Array, near: TimeArray) -> TimeArray:
    """The UTC time in each report's `ddhhmmZ` group, dated by a time less than a day from it."""
    found = extract(pc.ascii_upper(texts), r"(?:^| )(?P<day>\d\d)(?P<clock>\d{4})Z")
    day, clock = whole(found["day"]), clock_minutes(whole(found["clock"]))
    minutes = np.full(len(near), np.nan)
    for shift in (-1, 0, 1):
        date = near.astype("datetime64[D]") + shift
        same = (date - date.astype("datetime64[M]")).astype(np.int64) + 1 == day
        minutes[same] = (to_minutes(date) + clock)[same]
    return from_minutes(minutes)


def call_signs(texts: pa.Array) -> pa.Array:
    """The ICAO id before each report's time group, or null."""
    pattern = r"(?:^|[ \d])(?P<icao>[A-Z][A-Z0-9]{3}) \d{6}Z"
    return pc.extract_regex(pc.ascii_upper(texts), pattern).flatten()[0]


def observed(columns: dict[str, Any], cells: Cells | None = None) -> BoolArray:
    """Which rows of REPORTS' columns hold a wind or thunder, and were not withdrawn.

    A correction with a wind group replaces its station's other reports of that time. With `cells`,
    their lines are counted.
    """
    speeds = (columns[name] >= 0 for name in ("mean_ms", "gust_ms", "text_mean_ms", "peak_ms"))
    seen = np.asarray(np.logical_or.reduce([columns["thunder"], *speeds]))
    corrected = columns["corrected"] & (columns["text_mean_ms"] >= 0)
    if not corrected.any():
        return seen
    station = as_words(columns["station_key"]).codes
    report = station * 1e9 + to_minutes(columns["time_utc"])
    withdrawn = np.isin(report, report[corrected]) & ~corrected
    if cells is not None:
        cells.tally.add("replaced by a corrected report", cells.lines[withdrawn & seen])
    return np.asarray(seen & ~withdrawn)


def count_unread_gusts(texts: pa.Array, columns: dict[str, Any], cells: Cells) -> None:
    """Count the lines whose text seems to hold a gust or a peak that nothing gave."""
    for pattern, read in (
        (r"(?i)\d\dG ?\d{2,3}", np.fmax(columns["gust_ms"], columns["text_gust_ms"])),
        (r"(?i)PK ?WND", columns["peak_ms"]),
    ):
        rows = np.flatnonzero(np.isnan(read))
        body = pc.replace_substring_regex(texts.take(rows), r" (TEMPO|BECMG) .*", "")
        cells.tally.add("a gust in the text is garbled", cells.lines[rows[matches(body, pattern)]])


def _corrected(texts: Spans, now: FloatArray) -> BoolArray:
    order = np.argsort(now, kind="stable")
    same = np.flatnonzero(np.diff(now[order]) == 0)
    rows = np.union1d(order[same], order[same + 1])
    return texts.mark(rows[matches(texts[rows].to_arrow(), _CORRECTION)] if len(rows) else rows)


def _wind(texts: Spans, body_ends: IntArray) -> tuple[FloatArray, FloatArray, FloatArray]:
    """`dddff(f)Ggg(g)KT`, read backwards from its unit."""
    mean, gust, direction = np.full((3, len(texts)), np.nan)
    limit = body_ends.copy()
    for unit, factor in _WIND_UNITS.items():
        rows, at = texts.find(unit, by=0 if unit == b"KT" else 2)
        group = (at < limit[rows]) & among(texts.byte(at - 1), _DIGITS + b"/")
        rows, at = rows[group], at[group]
        rows, at = rows[leads(rows)], at[leads(rows)]
        limit[rows], in_metres = at, unit != b"KT" and len(rows) > 0
        long_gust = texts.byte(at - 4) == ord("G")
        gusty = long_gust | (texts.byte(at - 3) == ord("G"))
        end = at - 3 * gusty - long_gust
        row_start = texts.starts[rows]
        long_mean = (texts.byte(end - 6) != ord(" ")) & (end - 5 > row_start)
        start = end - 5 - long_mean
        speed = _two_or_three_digits(texts, end, long_mean)
        heading = texts.number(start, 3)
        sound = (start == row_start) | ((start > row_start) & (texts.byte(start - 1) == ord(" ")))
        sound &= ~np.isnan(speed) & ~((start - 4 >= row_start) & texts.has(start - 4, b"WND"))
        odd = np.flatnonzero(np.isnan(heading))
        sound[odd] &= texts.has(start[odd], b"VRB") | texts.has(start[odd], b"///")
        mean[rows] = np.where(sound, speed * factor, np.nan)
        direction[rows] = np.where(sound & (speed > 0) & (heading <= 360), heading, np.nan)
        gusty &= sound
        gust[rows] = np.nan
        gust[rows[gusty]] = _two_or_three_digits(texts, at[gusty], long_gust[gusty]) * factor
    rows = np.flatnonzero(np.isnan(mean) & (texts.lengths > 0))
    if len(rows) and not in_metres:  # the other reports show the unit
        found = extract(texts[rows].to_arrow(), _BARE_WIND)
        mean[rows], gust[rows] = whole(found["mean"]) * KNOT_MS, whole(found["gust"]) * KNOT_MS
        direction[rows] = within(whole(found["direction"]), 0, 360)
    return mean, gust, direction


def _two_or_three_digits(texts: Spans, end: IntArray, three: BoolArray) -> FloatArray:
    value = texts.number(end - 2, 2)
    value[three] = texts.number(end[three] - 3, 3)
    return value


def _peak(
    texts: Spans, now: FloatArray, airways: BoolArray, mean_ms: FloatArray
) -> tuple[FloatArray, FloatArray, TimeArray]:
    """`PK WND dddff(f)/(hh)mm`, or `ddff(f)` with the direction in tens of degrees."""
    rows, at = texts.find(b"PK", by=1)
    old = airways[rows]
    remarks = texts.around(rows, at, 1, 48 if old.any() else 24)
    if old.any():
        remarks = pc.if_else(old, _modernised(remarks), remarks)
    found = extract(remarks, _PEAK)
    wind, width = whole(found["wind"]), found["wind"].lengths
    # Airways remarks use both ddfff and dddff: 27105 is 105 kt only because 5 kt is no peak.
    too_low = wind % 100 < np.fmax(_LOWEST_PEAK_KT, mean_ms[rows] / KNOT_MS)
    in_tens = (width == 4) | ((width == 5) & old & (wind // 100 % 10 == 1) & too_low)
    heading, knots = np.divmod(wind, 10.0 ** (width - np.where(in_tens, 2, 3)))
    heading = within(np.where(in_tens, 10 * heading, heading), 0, 360)
    when = _remark_time(found["clock"], now[rows], old)
    when = np.where(np.isnan(when), now[rows], when)
    sound = np.flatnonzero(~np.isnan(wind) & ~(in_tens & np.isnan(heading)))
    sound = sound[leads(rows[sound])]  # a second remark belongs to a report that ran into this one
    peak, direction, minutes = np.full((3, len(texts)), np.nan)
    peak[rows[sound]] = knots[sound] * KNOT_MS
    direction[rows[sound]] = heading[sound]
    minutes[rows[sound]] = when[sound]
    return peak, direction, from_minutes(minutes)


def _modernised(remarks: pa.Array) -> pa.Array:
    """Observers wrote `PK WND dd/ff mm` or `ddff mm`, and ISD pads their lines with ` ? `."""
    remarks = pc.replace_substring_regex(remarks, r" +\? +", " ")
    pattern = r"^(.PK WND )E?(\d\d)(?:/(\d{2,3})|(\d\d)) (\d\d\D)"
    return pc.replace_substring_regex(remarks, pattern, r"\1\20\3\4/\5")


def _remark_time(clock: Spans, now: FloatArray, airways: BoolArray) -> FloatArray:
    """The last time up to the report's that `mm` or `hhmm` can mean, in minutes since 1970."""
    value, width = whole(clock), clock.lengths
    now = np.floor(now)
    within_hour = now - (now - value % 100) % 60
    age = (now + _CLOCK_SLACK_MINUTES - clock_minutes(value)) % 1440 - _CLOCK_SLACK_MINUTES
    by_minute = (width == 2) | (airways & (age > _LOCAL_CLOCK_MINUTES))
    minutes = np.where(by_minute, within_hour, now - age)
    return np.where(((width == 2) | (width == 4)) & (value % 100 < 60), minutes, np.nan)


def _spells(
    texts: Spans, rows: IntArray, at: IntArray, now: FloatArray, airways: BoolArray
) -> tuple[IntArray, FloatArray, FloatArray]:
    """Rows, starts and ends of the spells in remarks such as `TSB1359E14B45`, or `TB59`."""
    timed = texts.byte(at + 2) != ord("N")
    rows, at = rows[timed], at[timed]
    chains = extract(texts.around(rows, at, 3, 61), _THUNDER_CHANGES)["changes"].to_arrow()
    if airways.any():
        old_rows, old_at = texts.find(b"T")
        old = airways[old_rows] & among(texts.byte(old_at + 1), b"BE")
        found = extract(texts.around(old_rows[old], old_at[old], 3, 29), _AIRWAYS_CHANGES)
        rows, at = np.append(rows, old_rows[old]), np.append(at, old_at[old])
        order = np.argsort(at)
        rows = rows[order]
        chains = pa.concat_arrays([chains, found["changes"].to_arrow()]).take(order)
    chain = Spans.of_arrow(chains)
    letters = np.flatnonzero(chain.data[: chain.lengths.sum()] > ord("9"))
    rows = rows[np.searchsorted(chain.ends, letters, side="right")]
    clocks = Spans(chain.data, letters + 1, np.append(letters, chain.lengths.sum())[1:])
    when = _remark_time(clocks, now[rows], airways[rows])
    known = ~np.isnan(when)
    rows, when, begins = rows[known], when[known], chain.byte(letters[known]) == ord("B")
    closed = begins & ~np.roll(begins, -1) & ~np.roll(leads(rows), -1)
    ends = np.where(closed, np.roll(when, -1), np.where(begins, now[rows], when))
    spell = ~np.roll(closed, 1)
    # `TSB53E20` at 14:53 began at 13:53, the minute of the last routine report.
    starts = np.where(closed & (when > ends) & (when - 60 <= ends), when - 60, when)
    return rows[spell], np.minimum(starts, ends)[spell], np.maximum(starts, ends)[spell]
