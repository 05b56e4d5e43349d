"""Fit one sample or a batch, and say why where there is no fit."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windclim.schemas._base import BoolArray, FloatArray, IntArray, UsageError
from windclim.stats._extremes.estimators import OF_MAXIMA, OF_PEAKS, WITH_SHAPE, Estimate, sizes
from windclim.stats._extremes.tail import Tail

RUNAWAY_MS, RUNAWAY_YEARS = 150, 3000
"""No wind climate comes near this speed at this interval."""
RUNS_AWAY = f"the fit runs away: over {RUNAWAY_MS} m/s at {RUNAWAY_YEARS} years"
OK = "ok"
FEWEST_VALUES = 3
LARGEST_FIXED_SHAPE = 0.5


@dataclass(frozen=True)
class Fit:
    """Fitted tails. The arrays have the shape of the batch: no dimensions for one sample."""

    method: str
    tail: Tail
    """NaN where `status` is not `ok`."""
    status: NDArray[np.str_]
    """`ok`, or the reason there is no fit."""
    size: IntArray
    """Maxima, or peaks above the threshold."""
    sample: FloatArray
    """Those values, in the last dimension, padded with NaN."""
    fixed_shape: float | None
    covariance: FloatArray | None
    """Large-sample covariance of location/scale, ln scale and shape, if the method has one."""

    @cached_property
    def ok(self) -> BoolArray:
        return np.asarray(self.status == OK)

    def speed(self, mri_years: ArrayLike) -> FloatArray:
        """Speeds, with the dimensions of the batch and then those of `mri_years`."""
        spread = (..., *[None] * np.ndim(mri_years))
        return self.tail[spread].speed(mri_years)


def fit_maxima(
    maxima: ArrayLike, method: str = "gumbel_blue", *, shape: float | None = None
) -> Fit:
    """Fit annual maxima, in any unit. Samples lie along the last axis; NaN is no value.

    `method` is gumbel_moments, gumbel_blue, gumbel_mle, gev_lmoments or gev_mle. `shape` fixes
    the tail shape of the last two, and is positive for a heavy tail.
    """
    _check(method, OF_MAXIMA, shape)
    sample = _samples(maxima)
    return _fit(method, sample, shape, None, lambda rows: OF_MAXIMA[method](sample[rows], shape))


def fit_peaks(
    peaks: ArrayLike,
    method: str = "pot_exponential",
    *,
    threshold: ArrayLike,
    years: ArrayLike,
    shape: float | None = None,
) -> Fit:
    """Fit independent storm peaks from `threshold` up, seen in `years` of observed time.

    Samples lie along the last axis; NaN is no value. `method` is pot_exponential, pot_moments,
    pot_de_haan or pot_mle, and `shape` fixes the tail shape of the last three. Rounded speeds
    need a threshold between their steps, as `search_threshold` gives.
    """
    _check(method, OF_PEAKS, shape)
    values = _samples(peaks)
    level, time = np.empty(values.shape[:-1]), np.empty(values.shape[:-1])
    level[...], time[...] = threshold, years
    if not (np.isfinite(time) & (time > 0)).all():
        raise UsageError("the observed time must be above 0 years")
    if method == "pot_de_haan" and np.any(level <= 0):
        raise UsageError("pot_de_haan takes logarithms, so its threshold must be above 0")
    sample = np.where(values >= level[..., None], values, np.nan)
    if (longest := max(1, sizes(sample).max(initial=0))) < sample.shape[-1]:
        sample = np.sort(sample, axis=-1)[..., :longest]

    def estimate(rows: BoolArray) -> Estimate:
        return OF_PEAKS[method](sample[rows] - level[rows][:, None], level[rows], shape)

    return _fit(method, sample, shape, sizes(sample) / time, estimate)


def _check(method: str, known: Mapping[str, object], shape: float | None) -> None:
    if method not in known:
        raise UsageError(f"method {method!r} is not one of {', '.join(known)}")
    if shape and method not in WITH_SHAPE:
        raise UsageError(f"{method} has a tail shape of 0, which cannot be set")
    if shape is not None and not abs(shape) <= LARGEST_FIXED_SHAPE:
        raise UsageError(f"a fixed tail shape must lie within {LARGEST_FIXED_SHAPE} of 0")


def _samples(values: ArrayLike) -> FloatArray:
    samples = np.atleast_1d(np.asarray(values, dtype=float))
    if np.isinf(samples).any():
        raise UsageError("a sample holds an infinite value")
    return samples if samples.shape[-1] else np.full((*samples.shape[:-1], 1), np.nan)


def _fit(
    method: str,
    sample: FloatArray,
    fixed_shape: float | None,
    rate: FloatArray | None,
    estimate: Callable[[BoolArray], Estimate],
) -> Fit:
    size = sizes(sample)
    varied = np.fmax.reduce(sample, axis=-1) > np.fmin.reduce(sample, axis=-1)
    rows = np.asarray((size >= FEWEST_VALUES) & varied)
    fields, found = np.full((3, *size.shape), np.nan), np.zeros(size.shape, dtype=bool)
    covariance = None
    if rows.any():
        with np.errstate(all="ignore"):
            result = estimate(rows)
        fields[0, rows], fields[1, rows], fields[2, rows], found[rows] = result[:4]
        if result.covariance is not None:
            covariance = np.zeros((*size.shape, 3, 3))
            covariance[rows] = result.covariance
    faults = [
        size < FEWEST_VALUES,
        ~varied,
        *runs_away(Estimate(fields[0], fields[1], fields[2], found)),
    ]
    first = np.array([*faults, np.ones(size.shape, dtype=bool)]).argmax(axis=0)
    ok, status = first == len(faults), np.asarray(_statuses(method)[first])
    fields = np.where(ok, fields, np.nan)
    tail = Tail(fields[0, ...], fields[1, ...], fields[2, ...])
    if rate is not None:
        rate = np.where(ok, rate, np.nan)
        tail = Tail(tail.location, tail.scale, tail.shape, rate, rate)
    return Fit(method, tail, status, size, sample, fixed_shape, covariance)


def runs_away(estimate: Estimate) -> list[BoolArray]:
    """Where a tail ends at the largest value, where it has no mean, and where there is none."""
    location, scale, shape, found, _ = estimate
    return [
        np.where(found, -1, -0.5) >= shape,
        np.asarray(shape >= 1),
        ~(found & (scale > 0) & np.isfinite(location + scale)),
    ]


@cache
def _statuses(method: str) -> NDArray[np.str_]:
    runs = "the likelihood runs away" if method.endswith("_mle") else "the estimate runs away"
    return np.array(
        [
            f"too small a sample: fewer than {FEWEST_VALUES} values",
            "the values are all equal",
            f"{runs} to a tail that ends at the largest value",
            f"{runs} to a tail too heavy to have a mean",
            f"{runs}: no solution was found",
            OK,
        ]
    )
