"""How well a fit matches its sample, and whether the sample drifts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from windclim.schemas._base import FloatArray
from windclim.stats._extremes.estimators import OF_PEAKS, sizes
from windclim.stats._extremes.fit import Fit
from windclim.stats._extremes.tail import Tail, stretch


class Goodness(NamedTuple):
    """The sorted sample against the fitted quantiles at (i - 0.44)/(n + 0.12)."""

    correlation: FloatArray
    """The probability plot correlation coefficient: 1 for a straight plot."""
    rms_error: FloatArray
    """The root mean square gap, in the sample's unit."""


class Trend(NamedTuple):
    """Sen's slope, per year, and the two-sided p-value of the Mann-Kendall test."""

    slope: float
    p_value: float


def goodness_of_fit(fit: Fit) -> Goodness:
    """Compare each sample of a fit with its tail; NaN where there is no fit."""
    return goodness(fit.sample, fit.tail, of_peaks=fit.method in OF_PEAKS)


def goodness(samples: FloatArray, tails: Tail, *, of_peaks: bool) -> Goodness:
    """Likewise, for any tails that broadcast with the samples' batch."""
    values, size = -np.sort(-samples, axis=-1), np.maximum(sizes(samples), 1)
    present, tail = ~np.isnan(values), tails[..., None]
    share = np.where(present, (np.arange(values.shape[-1]) + 0.56) / (size[..., None] + 0.12), 0.5)
    # The chance of a peak is its share of the rate, so the rate itself drops out.
    reduced = -np.log(share) if of_peaks else np.log(tail.rate) - np.log(-np.log1p(-share))
    model = (tail.location + tail.scale * stretch(reduced, tail.shape)) * present
    values = np.where(present, values, 0)
    x, y = (each - present * (each.sum(axis=-1) / size)[..., None] for each in (values, model))
    gap = values - model
    correlation = np.vecdot(x, y) / np.sqrt(np.vecdot(x, x) * np.vecdot(y, y))
    return Goodness(np.asarray(correlation), np.asarray(np.sqrt(np.vecdot(gap, gap) / size)))


def outlier_chance(largest: float, mean: float, count: float) -> float:
    """The chance, at most, that the largest of `count` exponential excesses stands out so far.

    This is Fisher's test of the largest value's share of the sum, which the outlier cannot mask
    by widening the fitted tail.
    """
    return float(min(1.0, count * max(1 - largest / (count * mean), 0.0) ** (count - 1)))


def trend(years: ArrayLike, maxima: ArrayLike) -> Trend:
    """Test annual maxima for a steady drift, allowing for ties; NaN for fewer than 4 values."""
    return Trend(*map(float, trends(years, np.asarray(maxima, dtype=float))))


def trends(years: ArrayLike, maxima: FloatArray) -> FloatArray:
    """(2, ...): the `trend` of each sample in the last axis."""
    time = np.asarray(years, dtype=float)
    later, earlier = np.nonzero(time[:, None] > time)
    if not len(later):
        return np.full((2, *maxima.shape[:-1]), np.nan)
    values = np.where(np.isnan(time), np.nan, maxima)
    rise = values.take(later, axis=-1) - values.take(earlier, axis=-1)
    slopes, count = np.sort(rise / (time[later] - time[earlier])), sizes(values)
    pairs = sizes(slopes)[..., None]
    slope = np.take_along_axis(slopes, np.maximum(pairs - [1, 0], 0) // 2, axis=-1).mean(axis=-1)
    ties = np.maximum((values[..., None] == values[..., None, :]).sum(axis=-1), 1)
    variance = count * (count - 1) * (2 * count + 5) - ((ties - 1) * (2 * ties + 5)).sum(axis=-1)
    excess = np.maximum(abs((rise > 0).sum(axis=-1) - (rise < 0).sum(axis=-1)) - 1, 0)
    score = excess / np.sqrt(np.maximum(variance, 1) / 18)
    return np.where((count >= 4) & (pairs[..., 0] > 0), [slope, 2 * ndtr(-score)], np.nan)
