"""Speeds by rank, without a model. They reach no further than the record."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, gammaincinv

from windclim.schemas._base import FloatArray, IntArray, UsageError
from windclim.stats._extremes.tail import rate_of_mri

_RANKS = np.unique((1.02 ** np.arange(1000)).astype(np.int64))


class Levels(NamedTuple):
    """Speeds and their confidence bounds; NaN where the record does not reach."""

    speed: FloatArray
    lower: FloatArray
    upper: FloatArray


def rank_rates(count: int, years: float | None) -> FloatArray:
    """Storms a year above each of `count` values, from the largest down.

    The k-th of n peaks that arrive at rate L has L k/(n + 1). Without `years` the values are
    annual maxima, and k/(n + 1) is the chance in a year.
    """
    share = np.arange(1, count + 1) / (count + 1)
    return -np.log1p(-share) if years is None else share * count / years


def ranks_for_bounds(count: int) -> IntArray:
    """The ranks at which `rank_bounds` is worked out: all the first, then 2% apart."""
    return _RANKS[: _RANKS.searchsorted(count, side="right")]


def rank_bounds(count: int, years: float | None, level: float) -> FloatArray:
    """The quantile `level` of the true rate above the values at `ranks_for_bounds`."""
    ranks = ranks_for_bounds(count)
    if years is None:
        return np.asarray(-np.log1p(-betaincinv(ranks, count + 1 - ranks, level)))
    return _poisson_bounds(level)[: len(ranks)] / years


@lru_cache(maxsize=8)
def _poisson_bounds(level: float) -> FloatArray:
    return np.asarray(gammaincinv(_RANKS, level))


def empirical_speeds(
    values: ArrayLike, mri_years: ArrayLike, *, years: float | None = None, confidence: float = 0.95
) -> Levels:
    """Speeds by rank from storm peaks seen in `years`, or from annual maxima without it.

    Between ranks the speed is linear in the logarithm of the rate. The bounds are those of order
    statistics, which hold for any distribution.
    """
    if years is not None and not 0 < years < np.inf:
        raise UsageError("the observed time must be above 0 years")
    if not 0 < confidence < 1:
        raise UsageError("the confidence must lie between 0 and 1")
    sample = np.asarray(values, dtype=float).ravel()
    ordered = -np.sort(-sample[~np.isnan(sample)])
    wanted, count = rate_of_mri(mri_years), len(ordered)
    if not count:
        return Levels(*np.full((3, *wanted.shape), np.nan))

    target = np.log(wanted)

    def read(rates: FloatArray, speeds: FloatArray) -> FloatArray:
        logs = np.log(rates)
        inside = (target >= logs[0] - 1e-12) & (target <= logs[-1] + 1e-12)
        return np.where(inside, np.interp(target, logs, speeds), np.nan)

    speed = read(rank_rates(count, years), ordered)
    ranks = ranks_for_bounds(count)
    lower, upper = (
        read(rank_bounds(count, years, level), ordered[ranks - 1])
        for level in ((1 - confidence) / 2, (1 + confidence) / 2)
    )
    return Levels(speed, *np.where(np.isnan(speed), np.nan, [lower, upper]))
