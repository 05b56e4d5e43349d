"""Times as whole minutes since 1970, and questions about what lies near a time."""

import numpy as np
from numpy.typing import NDArray

from windclim.schemas._base import BoolArray, FloatArray, IntArray

HOUR = 60
DAY = 24 * HOUR
_MINUTE_US = 60_000_000
_TIME = np.dtype("datetime64[us]")
_DENSE = 20  # Keys this close together are looked up in a table of their whole range.
_ALWAYS_DENSE = 40_000  # and so are any days of a century

Times = NDArray[np.datetime64]


def minutes(times: Times) -> IntArray:
    """UTC times, or dates at midnight, as minutes."""
    return times.astype(_TIME, copy=False).view(np.int64) // _MINUTE_US


def day_numbers(dates: Times) -> IntArray:
    return dates.astype(_TIME, copy=False).view(np.int64) // (DAY * _MINUTE_US)


def utc_times(values: IntArray) -> Times:
    return (values * _MINUTE_US).view(_TIME)


def dates(days: IntArray) -> Times:
    return (days * (DAY * _MINUTE_US)).view(_TIME)


def years_of(days: IntArray) -> IntArray:
    return _periods(days, "datetime64[Y]") + 1970


def months_of(days: IntArray) -> IntArray:
    """From 0 for January."""
    months = _periods(days, "datetime64[M]")
    return months - months // 12 * 12


def _periods(days: IntArray, unit: str) -> IntArray:
    """Years or months since 1970, from a calendar: NumPy works each day out, ten times slower."""
    if len(days) < 500:
        return days.astype("datetime64[D]").astype(unit).astype(np.int64)
    first, last = np.array([days.min(), days.max()], "datetime64[D]").astype(unit).astype(np.int64)
    periods = np.arange(first, last + 2)
    starts = periods.astype(unit).astype("datetime64[D]").astype(np.int64)
    return np.asarray(np.repeat(periods[:-1], starts[1:] - starts[:-1]).take(days - starts[0]))


def is_first(values: IntArray | FloatArray) -> BoolArray:
    """Whether each value starts a run of equal ones."""
    first = np.ones(len(values), dtype=bool)
    np.not_equal(values[1:], values[:-1], out=first[1:])
    return first


def distinct(*values: IntArray) -> IntArray:
    """The values of them all, rising. The stable sort is the quick one for runs of times."""
    ordered = np.concatenate(values)
    ordered.sort(kind="stable")
    return ordered.compress(is_first(ordered))


def falling(speeds: FloatArray) -> IntArray:
    """The stable order from the largest speed down. A first, coarse sort by radix does the most."""
    coarse = np.argsort((-200 * np.fmin(np.abs(speeds), 160)).astype(np.int16), kind="stable")
    return coarse.take(np.argsort(-speeds.take(coarse), kind="stable"))


def is_in(days: IntArray, chosen: IntArray) -> BoolArray:
    """As `np.isin`, by a calendar."""
    if not len(chosen):
        return np.zeros(len(days), dtype=bool)
    before = chosen.min() - 1
    calendar = np.zeros(chosen.max() - before + 2, dtype=bool)
    calendar[chosen - before] = True
    return np.asarray(calendar.take(days - before, mode="clip"))


def is_tied(rising: IntArray) -> BoolArray:
    """Whether each value has an equal."""
    same, tied = rising[1:] == rising[:-1], np.zeros(len(rising), dtype=bool)
    tied[1:] = same
    tied[:-1] |= same
    return tied


def largest_between(at: IntArray, values: FloatArray, start: IntArray, end: IntArray) -> FloatArray:
    """The largest value timed in each [start, end], or NaN. `at` must rise."""
    largest = np.full(len(start), np.nan)
    if not len(at) or not len(start):
        return largest
    first = at.searchsorted(start)
    rows = np.flatnonzero((first < len(at)) & (at.take(first, mode="clip") <= end))
    if len(rows):
        # In order of time, so that reduceat's passes from one window to the next stay short.
        rows = rows[np.argsort(first[rows], kind="stable")]
        edges = np.column_stack([first[rows], at.searchsorted(end[rows], side="right")]).ravel()
        largest[rows] = np.fmax.reduceat(np.append(values, np.nan), edges)[::2]
    return largest


def count_between(at: IntArray, start: IntArray, end: IntArray) -> IntArray:
    """How many of the rising times `at` lie in each [start, end]."""
    return np.searchsorted(at, end, side="right") - np.searchsorted(at, start)


def is_within(rising: IntArray, starts: IntArray, ends: IntArray) -> BoolArray:
    """Whether each time lies in any [start, end]."""
    opened = np.bincount(rising.searchsorted(starts), minlength=len(rising) + 1)
    closed = np.bincount(rising.searchsorted(ends, side="right"), minlength=len(rising) + 1)
    return np.cumsum(opened - closed)[:-1] > 0


def largest_of(keys: IntArray, values: FloatArray, wanted: IntArray) -> FloatArray:
    """The largest value under each wanted key, or NaN."""
    if not len(keys) or not len(wanted):
        return np.full(len(wanted), np.nan)
    lowest = keys.min()
    span = int(keys.max() - lowest) + 1
    if span <= _DENSE * (len(keys) + len(wanted)) + _ALWAYS_DENSE:
        table = np.full(span + 2, np.nan)  # with a gap at either end, for the keys beyond
        np.fmax.at(table, keys - (lowest - 1), values)
        return np.asarray(table.take(wanted - (lowest - 1), mode="clip"))
    known, place = np.unique(keys, return_inverse=True)
    position = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
    return largest_of(place, values, np.where(known[position] == wanted, position, -1))
