"""The estimators, one function each. A row of the NaN-padded input is a sample.

S&Y is Simiu and Yeo, Wind Effects on Structures, 4th ed.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from windclim.schemas._base import BoolArray, FloatArray, IntArray
from windclim.stats._extremes.blue import blue_weights
from windclim.stats._extremes.likelihood import gev_likelihood, gumbel_likelihood, pareto_likelihood
from windclim.stats._extremes.tail import stretch

_L_SHAPES = np.linspace(-3, 1, 4001)
_L_RATIOS = stretch(np.log(3), _L_SHAPES) / stretch(np.log(2), _L_SHAPES)


class Estimate(NamedTuple):
    location: FloatArray
    scale: FloatArray
    shape: FloatArray | float = 0.0
    found: BoolArray | bool = True
    covariance: FloatArray | None = None
    """Large-sample covariance of location/scale, ln scale and shape: (samples, 3, 3)."""


def sizes(samples: FloatArray) -> IntArray:
    return np.asarray(samples.shape[-1] - np.isnan(samples).sum(axis=-1))


def total(samples: FloatArray) -> FloatArray:
    """As `np.nansum` over the last axis, which is several times as slow on small arrays."""
    return np.asarray(np.add.reduce(samples, axis=-1, where=samples == samples))


def _mean_and_deviation(samples: FloatArray) -> tuple[FloatArray, FloatArray]:
    size = sizes(samples)
    mean = total(samples) / size
    return mean, np.sqrt(total((samples - mean[:, None]) ** 2) / (size - 1))


def gumbel_moments(maxima: FloatArray, _: float | None) -> Estimate:
    """S&Y Eq. 3.5, with n - 1 in the standard deviation."""
    mean, deviation = _mean_and_deviation(maxima)
    scale = deviation * np.sqrt(6) / np.pi
    return Estimate(mean - np.euler_gamma * scale, scale)


def gumbel_blue(maxima: FloatArray, _: float | None) -> Estimate:
    """S&Y Eq. 3.8."""
    ordered, size = np.sort(maxima, axis=1), sizes(maxima)
    location, scale = np.empty((2, len(maxima)))
    for count in set(size.tolist()):
        rows = size == count
        location[rows], scale[rows] = np.array(blue_weights(count)) @ ordered[rows, :count].T
    return Estimate(location, scale)


def gumbel_mle(maxima: FloatArray, _: float | None) -> Estimate:
    mean, deviation = _mean_and_deviation(maxima)
    location, scale = gumbel_likelihood((maxima - mean[:, None]) / deviation[:, None])
    return Estimate(mean + deviation * location, deviation * scale)


def gev_lmoments(maxima: FloatArray, shape: float | None) -> Estimate:
    """Match the first three unbiased L-moments; L-skewness is 2 (3^c - 1)/(2^c - 1) - 3."""
    ordered, size = np.sort(maxima, axis=1), sizes(maxima)
    ordered[np.isnan(ordered)] = 0
    return gev_of_sums(ordered @ rank_weights(ordered.shape[1]), size, shape)


def rank_weights(size: int) -> FloatArray:
    """(size, 3): rising values times these give the sums behind their first L-moments."""
    below = np.arange(float(size))
    return np.array([np.ones(size), below, below * (below - 1)]).T


def gev_of_sums(sums: FloatArray, size: IntArray, shape: float | None) -> Estimate:
    """`gev_lmoments`, from the sums by `rank_weights` in the last axis."""
    b0 = sums[..., 0] / size
    b1 = sums[..., 1] / (size * (size - 1))
    b2 = sums[..., 2] / (size * (size - 1.0) * (size - 2))
    spread = 2 * b1 - b0
    if shape is None:
        fitted = np.interp((3 * b2 - b0) / spread, _L_RATIOS, _L_SHAPES)
    else:
        fitted = np.full(b0.shape, shape)
    c = np.where(np.abs(fitted) < 1e-8, 1e-8, fitted)
    mean = gamma(1 - c)
    scale = spread / (stretch(np.log(2), c) * mean)
    return Estimate(b0 - scale * (mean - 1) / c, scale, fitted)


def gev_mle(maxima: FloatArray, shape: float | None) -> Estimate:
    mean, deviation = _mean_and_deviation(maxima)
    point, covariance, found = gev_likelihood((maxima - mean[:, None]) / deviation[:, None], shape)
    scale = np.exp(point[:, 1])
    covariance[:, 0] /= scale[:, None]
    covariance[:, :, 0] /= scale[:, None]
    return Estimate(
        mean + deviation * point[:, 0], deviation * scale, point[:, 2], found, covariance
    )


def _pareto_covariance(
    size: IntArray, of_scale: FloatArray, between: FloatArray | float, of_shape: FloatArray | float
) -> FloatArray:
    covariance = np.zeros((len(size), 3, 3))
    covariance[:, 1, 1], covariance[:, 2, 2] = of_scale / size, of_shape / size
    covariance[:, 1, 2] = covariance[:, 2, 1] = between / size
    return covariance


def _moment_covariance(size: IntArray, shape: FloatArray, fixed: bool) -> FloatArray:
    """By the delta method. It is infinite from a shape of 1/4, so it is held at that of 0.15."""
    if fixed:
        return _pareto_covariance(size, 1 / (1 - 2 * np.minimum(shape, 0.45)), 0, 0)
    c = np.clip(shape, -0.5, 0.15)
    common = (1 - c) ** 2 / ((1 - 3 * c) * (1 - 4 * c))
    return _pareto_covariance(
        size,
        common * 2 * (1 - 6 * c + 12 * c**2) / (1 - 2 * c),
        -common * (1 - 4 * c + 12 * c**2),
        common * (1 - 2 * c) * (1 - c + 6 * c**2),
    )


def pot_exponential(excess: FloatArray, threshold: FloatArray, _: float | None) -> Estimate:
    """The scale is the mean excess, by moments and by likelihood alike."""
    return Estimate(threshold, total(excess) / sizes(excess))


def pot_moments(excess: FloatArray, threshold: FloatArray, shape: float | None) -> Estimate:
    """With q = (mean/sd)^2, shape = (1 - q)/2 and scale = mean (1 - shape)."""
    mean, deviation = _mean_and_deviation(excess)
    c = (1 - (mean / deviation) ** 2) / 2 if shape is None else np.full(len(mean), shape)
    covariance = _moment_covariance(sizes(excess), c, shape is not None)
    return Estimate(threshold, mean * (1 - c), c, True, covariance)


def pot_de_haan(excess: FloatArray, threshold: FloatArray, shape: float | None) -> Estimate:
    """With M_j the mean of ln(x/u)^j, shape = M1 + 1 - 1/(2 (1 - M1^2/M2)), scale = u M1.

    The scale is multiplied by 1 - shape where the shape is negative. Less M1, the shape is the
    moment estimator of the logarithms, whose covariance is used.
    """
    logs, size = np.log1p(np.fmax(excess, 0) / threshold[:, None]), sizes(excess)
    m1, m2 = logs.sum(axis=1) / size, np.vecdot(logs, logs) / size
    c = m1 + 1 - 1 / (2 * (1 - m1**2 / m2)) if shape is None else np.full(len(m1), shape)
    covariance = _moment_covariance(size, c - m1, shape is not None)
    return Estimate(threshold, threshold * m1 * (1 - np.minimum(c, 0)), c, True, covariance)


def pot_mle(excess: FloatArray, threshold: FloatArray, shape: float | None) -> Estimate:
    """The covariance is the inverse of the expected information, which ends at a shape of -1/2."""
    scale, fitted, found = pareto_likelihood(excess, shape)
    c, size = np.maximum(fitted, -0.45), sizes(excess)
    if shape is None:
        covariance = _pareto_covariance(size, 2 * (1 + c), -(1 + c), (1 + c) ** 2)
    else:
        covariance = _pareto_covariance(size, 1 + 2 * c, 0, 0)
    return Estimate(threshold, scale, fitted, found, covariance)


OF_MAXIMA: dict[str, Callable[[FloatArray, float | None], Estimate]] = {
    estimator.__name__: estimator
    for estimator in (gumbel_moments, gumbel_blue, gumbel_mle, gev_lmoments, gev_mle)
}
OF_PEAKS: dict[str, Callable[[FloatArray, FloatArray, float | None], Estimate]] = {
    estimator.__name__: estimator
    for estimator in (pot_exponential, pot_moments, pot_de_haan, pot_mle)
}
WITH_SHAPE = frozenset({"gev_lmoments", "gev_mle", "pot_moments", "pot_de_haan", "pot_mle"})
