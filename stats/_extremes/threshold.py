"""Choose the threshold of an exponential tail."""

import math
from statistics import median
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windclim.schemas._base import FloatArray, IntArray, UsageError

PEAKS_PER_YEAR = (1.0, 7.0)
_CANDIDATES = np.linspace(0, 1, 15)
_REJECTED = 2.0


class ThresholdSearch(NamedTuple):
    """The candidate thresholds, rising, and the exponential tail above each."""

    threshold: FloatArray
    peaks: IntArray
    scale: FloatArray
    statistic: FloatArray
    """The score for a Pareto shape: standard normal if the tail is exponential, high if heavy."""
    chosen: int


def threshold_above(lower: ArrayLike, upper: ArrayLike, step: float) -> FloatArray:
    """The fair threshold between two neighbouring values of a sample rounded to `step`."""
    return np.asarray(lower + np.minimum(np.subtract(upper, lower) / 2, max(step, 1e-9)))


def search_threshold(
    peaks: ArrayLike,
    years: float,
    *,
    step: float = 0.0,
    floor: float = -np.inf,
    peaks_per_year: tuple[float, float] = PEAKS_PER_YEAR,
    min_peaks: int = 10,
) -> ThresholdSearch | None:
    """Search the thresholds that leave `peaks_per_year`; None if too few peaks top `floor`.

    Candidates lie between the sample's values, which are rounded to `step`. Of those where an
    exponential tail is not rejected, the one with the median scale is chosen: the middle of the
    stable range, which neither one large storm nor an uneven rounding step can move far.
    """
    fewest, most = peaks_per_year
    if not (0 < fewest <= most and 0 < years < np.inf):
        raise UsageError("the observed time and the peaks a year must be above 0, the fewest first")
    ordered = -np.sort(-np.asarray(peaks, dtype=float), axis=None)
    ordered = ordered[: np.count_nonzero(ordered > floor) + 1]
    counts = (ordered[:-1] - ordered[1:] > 1e-6).nonzero()[0] + 1
    counts = counts[counts >= min_peaks]
    if not len(counts):
        return None
    largest = min(most * years, counts[-1])
    wanted = math.log(largest) + math.log(fewest / most) * _CANDIDATES
    nearest = np.abs(np.log(counts) - wanted[:, None]).argmin(axis=1)
    counts = counts[sorted(set(nearest.tolist()), reverse=True)]
    threshold = threshold_above(ordered[counts], ordered[counts - 1], step)
    excess = np.maximum(ordered[: counts[0]] - threshold[:, None], 0)
    scale = excess.sum(axis=1) / counts
    statistic = np.sqrt(counts) * (np.vecdot(excess, excess) / counts / (2 * scale**2) - 1)
    misfit = np.abs(statistic)
    passed = (misfit <= max(_REJECTED, misfit.min())).nonzero()[0]
    chosen = passed[np.abs(scale[passed] - median(scale[passed].tolist())).round(9).argmin()]
    return ThresholdSearch(threshold, counts, scale, statistic, int(chosen))
