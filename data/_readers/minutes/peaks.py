"""Thin a station's minutes to the peaks that can matter, each with the wind about it."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from windclim.data._readers.arrays import arrays_of
from windclim.data._readers.minutes.shapes import MISSING, Small
from windclim.data._text import from_minutes, leads
from windclim.schemas._base import KNOT_MS, BoolArray, FloatArray, IntArray, sector_index
from windclim.schemas._tables import MINUTE_PEAKS, Arrays

# Below this only the hour's peak is kept, not each direction's.
LIGHT_KT = 19
_LARGEST_MEAN_KT = 165  # the range of the sonic sensor
_REACH = 2  # minutes either side
_SLICE = 1 << 19
# Directions that no choice of sectors tells apart share a cell. The last is for a missing one.
_SECTORS = [sector_index(np.append(np.arange(361), np.nan), count) for count in (8, 12, 16, 36)]
CELLS = np.unique(_SECTORS, axis=1, return_inverse=True)[1].ravel()


class Minutes(NamedTuple):
    """Lines of a 1-minute record, in whole knots and degrees or MISSING."""

    station: Small
    time: Small
    """Minutes since 1970, in UTC."""
    mean: Small
    direction: Small
    peak: Small

    def only(self, rows: BoolArray | IntArray | slice) -> "Minutes":
        return Minutes(*(column[rows] for column in self))


def possible(mean: Small, direction: Small, peak: Small) -> BoolArray:
    """False where the numbers cannot be what their columns say."""
    # A dying wind leaves the 2-minute mean above the last minute's peak, but never far above.
    above = (peak >= 0) & (mean > 3 * peak + 10)
    return np.asarray((direction <= 360) & (mean <= _LARGEST_MEAN_KT) & ~above)


def tops(groups: IntArray, values: NDArray[Any]) -> IntArray:
    """The first row with the largest value in each group."""
    order = np.lexsort((-values, groups))
    return np.asarray(order[leads(groups[order])])


def peak_table(blocks: Sequence[Minutes], keys: pa.Array) -> Arrays:
    """The table MINUTE_PEAKS, from lines in any order that all have a peak."""
    lines = Minutes(*map(np.concatenate, zip(*blocks, strict=True)))
    step = np.diff(lines.station)
    if ((step < 0) | ((step == 0) & (lines.time[1:] <= lines.time[:-1]))).any():
        order = np.lexsort((-lines.peak, lines.time, lines.station))
        order = order[leads(lines.time[order]) | leads(lines.station[order])]
        lines = lines.only(order)
    pieces = [_peaks(*piece) for piece in _slices(lines)]
    columns = {name: np.concatenate([piece[name] for piece in pieces]) for name in pieces[0]}
    return arrays_of(MINUTE_PEAKS, columns | {"station_key": keys.take(columns["station_key"])})


def _slices(lines: Minutes) -> Iterator[tuple[Minutes, slice]]:
    """Whole hours of one station with some lines either side, and where in them the hours lie."""
    firsts = np.flatnonzero(leads(lines.station))
    for first, past in zip(firsts, [*firsts[1:], len(lines.time)], strict=True):
        own = lines.only(slice(first, past))
        cuts = np.unique(np.searchsorted(own.time, own.time[::_SLICE] // 60 * 60))
        for start, end in zip(cuts, [*cuts[1:], len(own.time)], strict=True):
            lead = min(start, _REACH)
            piece = own.only(slice(start - lead, end + _REACH))
            yield piece, slice(lead, lead + end - start)


def _peaks(lines: Minutes, inside: slice) -> dict[str, NDArray[Any]]:
    best_mean, before, after = lines.mean.copy(), *np.full((2, len(lines.time)), MISSING, np.int16)
    for shift in range(1, _REACH + 1):
        near = lines.time[shift:] - lines.time[:-shift] <= _REACH
        for into, values in ((after, lines.peak), (best_mean, lines.mean)):
            np.maximum(into[:-shift], values[shift:], out=into[:-shift], where=near)
        np.maximum(before[shift:], lines.peak[:-shift], out=before[shift:], where=near)
    # What came before says nothing against the first minute of a downburst that cut the power.
    beside = np.where(after < 0, after, np.maximum(before, after))[inside]
    time, mean, direction, peak = (column[inside] for column in lines[1:])
    best_mean = best_mean[inside]

    hours = np.flatnonzero(leads(time // 60))
    counts = np.diff(hours, append=len(time))
    hour = np.repeat(np.arange(len(hours)), counts)
    # A peak that stands alone may be no wind, so it is kept but hides no other.
    strong = peak >= LIGHT_KT
    kept = strong & (
        (peak > 2 * beside) & (beside >= 0) | (peak > 2 * best_mean) & (best_mean >= 0)
    )
    rivals = np.where(kept, MISSING, peak)
    rows = np.flatnonzero(rivals == np.repeat(np.maximum.reduceat(rivals, hours), counts))
    others = np.flatnonzero(strong & ~kept)
    kept[rows[leads(hour[rows])]] = True
    kept[others[tops(hour[others] * len(CELLS) + CELLS[direction[others]], peak[others])]] = True

    rows = np.flatnonzero(kept)
    total = np.add.reduceat(np.maximum(mean, 0), hours, dtype=np.int32)
    known = np.add.reduceat(mean >= 0, hours, dtype=np.int32)
    hour_mean = np.where(known > 0, total / np.maximum(known, 1), MISSING)
    return {
        "station_key": np.full(len(rows), lines.station[0]),
        "time_utc": from_minutes(time[rows]),
        "peak_ms": _speeds(peak[rows]),
        "direction_deg": direction[rows].astype(float),
        "mean_ms": _speeds(best_mean[rows]),
        "beside_ms": _speeds(beside[rows]),
        "hour_minutes": counts[hour[rows]].astype(float),
        "hour_fastest_ms": _speeds(np.maximum.reduceat(mean, hours)[hour[rows]]),
        "hour_mean_ms": _speeds(hour_mean[hour[rows]]),
    }


def _speeds(knots: NDArray[Any]) -> FloatArray:
    return np.where(knots < 0, np.nan, knots * KNOT_MS)
