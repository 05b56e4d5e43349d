"""Sampling error: draws of equally likely tails, and the intervals they give."""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from windclim.schemas._base import FloatArray, IntArray, UsageError
from windclim.stats._extremes.estimators import (
    OF_MAXIMA,
    OF_PEAKS,
    WITH_SHAPE,
    gev_of_sums,
    rank_weights,
    sizes,
)
from windclim.stats._extremes.fit import Fit, fit_maxima, fit_peaks, runs_away
from windclim.stats._extremes.tail import Tail, rate_of_mri, stretch

Seed = int | np.random.Generator
_PIVOTS = 2000
_CELLS_AT_ONCE = 1_000_000


class Interval(NamedTuple):
    """Confidence bounds, shaped like the speeds, and each sample's draws that gave no fit."""

    lower: FloatArray
    upper: FloatArray
    failed: IntArray


def interval_kind(method: str, kind: str = "auto") -> str:
    """How `draw_tails` makes a method's draws: pivot, normal or bootstrap."""
    if kind != "auto":
        return kind
    return "normal" if method in WITH_SHAPE - {"gev_lmoments"} else "pivot"


def draw_tails(
    fit: Fit, *, draws: int = 1000, seed: Seed = 0, kind: Literal["auto", "bootstrap"] = "auto"
) -> Tail:
    """Equally likely tails, in a new last dimension; NaN where a draw gave no fit.

    `auto` inverts pivots for the Gumbel, L-moment and exponential fits, and draws the others'
    parameters from their large-sample normal distribution. `bootstrap` refits resamples of the
    values, which covers less often. Rates of peaks come from their gamma pivot in both.
    """
    if kind not in ("auto", "bootstrap"):
        raise UsageError(f"the kind of interval is auto or bootstrap, not {kind!r}")
    if draws < 1:
        raise UsageError("there must be at least 1 draw")
    rng = np.random.default_rng(seed)
    location, scale, shape, rate, _ = (field[..., None] for field in fit.tail.fields())
    size, grid = np.maximum(fit.size, 1)[..., None], (*fit.size.shape, draws)
    if kind == "bootstrap":
        location, scale, shape = _resampled(fit, draws, rng)
    elif fit.method == "pot_exponential":
        scale = scale * size / rng.standard_gamma(size, grid)
    elif fit.covariance is not None:
        known = fit.ok[..., None, None] & np.isfinite(fit.covariance)
        variance, axes = np.linalg.eigh(np.where(known, fit.covariance, 0))
        root = (axes * np.sqrt(np.maximum(variance, 0))[..., None, :]) @ axes.swapaxes(-1, -2)
        shift, growth, bend = np.moveaxis(root @ rng.standard_normal((3, draws)), -2, 0)
        location, scale, shape = location + scale * shift, scale * np.exp(growth), shape + bend
    else:
        shift, ratio, bend = _errors(fit, draws, rng)
        location, scale, shape = location - scale * shift / ratio, scale / ratio, shape - bend
    if fit.method in OF_PEAKS:
        rate = rate * rng.standard_gamma(size + 0.5, grid) / size
    return Tail(location, scale, shape, rate)


def _errors(fit: Fit, draws: int, rng: np.random.Generator) -> FloatArray:
    """Location, scale and shape error of the method on standard samples of each fit's size."""
    errors, size = np.full((3, *fit.size.shape, draws), np.nan), fit.size[fit.ok]
    groups = {count: size == count for count in sorted(set(size.tolist()))}
    if fit.method in WITH_SHAPE:
        shape, sums = np.asarray(fit.tail.shape)[fit.ok][:, None], np.empty((len(size), draws, 3))
        for count, rows in groups.items():
            rising = np.sort(rng.gumbel(size=(draws, count)))
            sums[rows] = stretch(rising, shape[rows, None]) @ rank_weights(count)
        with np.errstate(all="ignore"):
            new = gev_of_sums(sums, size[:, None], fit.fixed_shape)
        found = np.array([new.location, new.scale, new.shape - shape])
        found[:, np.any(runs_away(new), axis=0)] = np.nan
    else:
        found = np.empty((3, len(size), draws))
        for count, rows in groups.items():
            pivots = _gumbel_pivots(fit.method, count, max(draws, _PIVOTS))
            found[:, rows] = pivots.take(rng.permutation(pivots.shape[1])[:draws], axis=1)[:, None]
    errors[:, fit.ok] = found
    return errors


@lru_cache(maxsize=512)
def _gumbel_pivots(method: str, size: int, count: int) -> FloatArray:
    """The Gumbel estimators are equivariant, so one table serves every sample of a size."""
    rng = np.random.default_rng(size)
    parts = [
        OF_MAXIMA[method](rng.gumbel(size=(rows, size)), None)[:2] for rows in _chunks(count, size)
    ]
    return np.vstack([np.concatenate(parts, axis=1), np.zeros(count)])


def _chunks(count: int, size: int) -> list[int]:
    most = max(1, _CELLS_AT_ONCE // size)
    return [min(most, count - done) for done in range(0, count, most)]


def _resampled(fit: Fit, draws: int, rng: np.random.Generator) -> FloatArray:
    found = np.full((3, *fit.size.shape, draws), np.nan)
    for index in map(tuple, np.argwhere(fit.ok)):
        values = np.sort(fit.sample[index])[: fit.size[index]]
        parts = []
        for rows in _chunks(draws, len(values)):
            samples = rng.choice(values, (rows, len(values)))
            if fit.method in OF_PEAKS:
                level = np.asarray(fit.tail.location)[index]
                new = fit_peaks(
                    samples, fit.method, threshold=level, years=1, shape=fit.fixed_shape
                )
            else:
                new = fit_maxima(samples, fit.method, shape=fit.fixed_shape)
            parts.append(new.tail.fields()[:3])
        found[:, *index] = np.concatenate(parts, axis=1)
    return found


def bounds(draws: FloatArray, confidence: float) -> tuple[FloatArray, FloatArray]:
    """The central interval of the draws in the last dimension, leaving out NaN."""
    if not 0 < confidence < 1:
        raise UsageError("the confidence must lie between 0 and 1")
    size = draws.shape[-1]
    ordered = np.sort(draws, axis=-1).reshape(-1, size)
    count, gaps = np.full(len(ordered), size), np.isnan(ordered[:, -1])
    if gaps.any():
        count[gaps] = sizes(ordered[gaps])
    last = np.maximum(count - 1, 0)
    shares = np.array([[1 - confidence], [1 + confidence]]) / 2
    position = np.minimum(np.maximum((count + 1) * shares - 1, 0), last)
    below, first = position.astype(np.int64), np.arange(0, ordered.size, size)
    low, high = ordered.take(first + below), ordered.take(first + np.minimum(below + 1, last))
    both = (low + (high - low) * (position - below)).reshape(2, *draws.shape[:-1])
    return both[0, ...], both[1, ...]


def interval(
    fit: Fit,
    mri_years: ArrayLike,
    *,
    confidence: float = 0.95,
    draws: int = 1000,
    seed: Seed = 0,
    kind: Literal["auto", "bootstrap"] = "auto",
) -> Interval:
    """Confidence bounds of `fit.speed(mri_years)`, from the draws of `draw_tails`."""
    tails = draw_tails(fit, draws=draws, seed=seed, kind=kind)
    spread = (..., *[None] * np.ndim(mri_years), slice(None))
    speeds = tails[spread].speed_at(rate_of_mri(mri_years)[..., None])
    lower, upper = np.where(np.isnan(fit.speed(mri_years)), np.nan, bounds(speeds, confidence))
    return Interval(lower, upper, draws - sizes(tails.fields()[1]))


def gumbel_standard_error(maxima: ArrayLike, mri_years: ArrayLike) -> FloatArray:
    """Standard error of the `gumbel_moments` speeds (Simiu and Yeo, Eq. 3.9).

    0.78 sqrt(1.64 + 1.46 y + 1.1 y^2) s/sqrt(n), where y = ln N - 0.577. For long intervals.
    """
    values = np.asarray(maxima, dtype=float)
    if np.any(sizes(values) < 2):
        raise UsageError("a standard error needs at least 2 values")
    rate_of_mri(mri_years)
    y = np.log(mri_years) - 0.577
    of_mean = np.nanstd(values, axis=-1, ddof=1) / np.sqrt(sizes(values))
    return np.asarray(np.multiply.outer(of_mean, 0.78 * np.sqrt(1.64 + 1.46 * y + 1.1 * y**2)))
