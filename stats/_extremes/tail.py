"""The one curve that every parametric method fits, and recurrence intervals as rates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike

from windclim.schemas._base import FloatArray, UsageError

_FLAT = 1e-12  # stands in for a shape of 0, where the formulas divide by it
# Draws are in single precision, where exp and log are several times as quick as expm1 and log1p.
_FLAT_SINGLE = 1e-4


def rate_of_mri(mri_years: ArrayLike) -> FloatArray:
    """Storms a year above the N-year speed: -ln(1 - 1/N), for N above 1."""
    years = np.asarray(mri_years, dtype=float)
    if not (np.isfinite(years) & (years > 1)).all():
        raise UsageError("a mean recurrence interval must be finite and above 1 year")
    return np.asarray(-np.log1p(-1 / years))


def mri_of_rate(rate: ArrayLike) -> FloatArray:
    """The recurrence interval, in years, of a speed exceeded `rate` times a year (S&Y Eq. 3.1)."""
    with np.errstate(divide="ignore"):
        return np.asarray(-1 / np.expm1(-np.asarray(rate, dtype=float)))


def _off_zero(shape: ArrayLike) -> FloatArray | None:
    """Shapes that can be divided by; None for a single 0, which needs no formula."""
    shapes = np.asarray(shape)
    flat = _FLAT_SINGLE if shapes.dtype == np.float32 else _FLAT
    return np.where(np.abs(shapes) < flat, flat, shapes) if shapes.ndim or shapes else None


def stretch(reduced: ArrayLike, shape: ArrayLike) -> FloatArray:
    """(exp(shape y) - 1)/shape: a Gumbel or exponential variate y, given a tail shape."""
    bent = _off_zero(shape)
    if bent is None:
        return np.asarray(reduced)
    power = np.multiply(bent, reduced)
    return np.asarray((np.exp(power) - 1 if bent.dtype == np.float32 else np.expm1(power)) / bent)


def straighten(standard: ArrayLike, shape: ArrayLike) -> FloatArray:
    """The inverse of `stretch`; infinite beyond the distribution's end."""
    bent = _off_zero(shape)
    if bent is None:
        return np.asarray(standard)
    rise = np.maximum(np.multiply(bent, standard), -1)
    with np.errstate(divide="ignore"):
        return np.asarray((np.log(1 + rise) if bent.dtype == np.float32 else np.log1p(rise)) / bent)


class Curve(Protocol):
    """A hazard: how often each speed is exceeded, and the inverse."""

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        """Storms a year above `speed`."""

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        """The speed exceeded `rate` times a year; NaN if no speed is exceeded so often."""


@dataclass(frozen=True)
class Tail:
    """Storms a year above v: rate (1 + shape (v - location)/scale)^(-1/shape).

    With `rate` 1 this is -ln F of a generalised extreme value distribution of annual maxima, and
    of a Gumbel at shape 0. With a threshold as `location` it is a Pareto or exponential tail. A
    positive shape is a heavy tail. The fields broadcast with each other and with the arguments.
    """

    location: FloatArray | float
    scale: FloatArray | float
    shape: FloatArray | float = 0.0
    rate: FloatArray | float = 1.0
    max_rate: FloatArray | float = np.inf
    """Where the curve ends: a fit to peaks says nothing about speeds under its threshold."""

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        """Storms a year above `speed`."""
        reduced = straighten((np.asarray(speed) - self.location) / self.scale, self.shape)
        with np.errstate(over="ignore"):
            return np.asarray(np.minimum(self.rate * np.exp(-reduced), self.max_rate))

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        """The speed exceeded `rate` times a year; NaN above `max_rate`."""
        reduced = np.log(self.rate) - np.log(rate)
        speed = self.location + self.scale * stretch(reduced, self.shape)
        beyond = np.greater(rate, self.max_rate)
        if not beyond.any() and np.broadcast(beyond, speed).shape == np.shape(speed):
            return np.asarray(speed)
        return np.where(beyond, np.nan, speed)

    def speed(self, mri_years: ArrayLike) -> FloatArray:
        """The speed with this mean recurrence interval."""
        return self.speed_at(rate_of_mri(mri_years))

    def fields(self) -> tuple[FloatArray, ...]:
        """Location, scale, shape, rate and max_rate, broadcast to one shape."""
        return self._fields

    @cached_property
    def _fields(self) -> tuple[FloatArray, ...]:
        given = (self.location, self.scale, self.shape, self.rate, self.max_rate)
        grid = np.broadcast(*given).shape
        arrays = map(np.asarray, given)
        return tuple(x if x.shape == grid else np.broadcast_to(x, grid) for x in arrays)

    def __getitem__(self, index: Any) -> "Tail":
        """Index the batch as NumPy would."""
        return Tail(*(field[index] for field in self.fields()))
