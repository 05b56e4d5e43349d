"""Many draws of a hazard at once, in single precision, which is ample for a bound.

Most of a station's fitting goes here, so each step is one pass over the arrays, in place.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from windclim.schemas._base import FloatArray, IntArray
from windclim.stats._extremes.mixing import Mixture, Tabulated
from windclim.stats._extremes.tail import Tail

_TOLERANCE = 0.01  # of the logarithm of the rate
_FLAT = 1e-4
_SECANT_STEPS = 2
_SCALE_SHARE = 0.06  # a usual tail's scale over its speed, for the first step


class DrawnTails:
    """A batch of tails, with the terms that do not depend on the speed or the rate worked out."""

    def __init__(self, tails: Tail) -> None:
        self._fields: list[NDArray[Any]] = [x.astype(np.float32) for x in tails.fields()]
        location, scale, shape, rate, self._most = self._fields
        self._log_rate, self._bent = np.log(rate), bool(shape.any())
        self._least_end = np.fmin.reduce(self._most, axis=None)
        if self._bent:
            self._shape = np.where(np.abs(shape) < _FLAT, np.float32(_FLAT), shape)
            # The rate is rate * ((speed - origin) / unit) ** (-1 / shape).
            self._unit = scale / self._shape
            self._origin = location - self._unit
        else:
            self._unit, self._origin = scale, location + scale * self._log_rate

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        logs = np.log(rate)
        if self._bent:
            speed = self._log_rate - logs
            speed *= self._shape
            np.exp(speed, out=speed)
            speed *= self._unit
        else:
            speed = self._unit * -logs
        speed += self._origin
        if np.max(rate) > self._least_end:
            speed[rate > self._most] = np.nan
        return np.asarray(speed)

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        """Infinite or NaN beyond a tail's ends, with NumPy's warnings."""
        work = self._origin - speed
        work /= self._unit
        if self._bent:
            np.negative(work, out=work)
            np.log(np.clip(work, 1e-30, np.inf, out=work), out=work)
            work /= self._shape
            np.subtract(self._log_rate, work, out=work)
        np.exp(np.clip(work, -60, 60, out=work), out=work)
        return np.asarray(np.minimum(work, self._most, out=work))

    def chosen(self, index: tuple[IntArray, ...]) -> Tail:
        """Some of the tails, by their places in the last dimensions of a batch."""
        location, scale, shape, rate, most = (x[index[-x.ndim :]] for x in self._fields)
        return Tail(location, scale, shape if self._bent else 0.0, rate, most)

    @property
    def known(self) -> NDArray[np.bool_]:
        return np.asarray(~np.isnan(self._origin + self._log_rate))


@dataclass(frozen=True)
class DrawnMixture:
    """As `Mixture`. A few secant steps settle nearly all draws, and `Mixture` takes the rest."""

    parts: Sequence[DrawnTails | Tabulated]

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        return reduce(np.add, (part.rate_above(speed) for part in self.parts))

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        old = reduce(np.fmax, (part.speed_at(rate) for part in self.parts))
        if len(self.parts) == 1:
            return old

        def miss(speed: FloatArray) -> FloatArray:
            found = self.rate_above(speed)
            found /= np.asarray(rate)
            return np.log(found, out=found)

        with np.errstate(all="ignore"):
            new_miss = miss(old)
            step = _SCALE_SHARE * old * new_miss
            new = old + step
            for _ in range(_SECANT_STEPS):
                drop, new_miss = new_miss, miss(new)
                drop -= new_miss
                step *= new_miss
                # The rate falls with the speed, so this only keeps a settled draw from 0 / 0.
                np.abs(drop, out=drop)
                step = np.copysign(np.abs(step / (drop + 1e-5)), new_miss)
                new += step
            settled = np.abs(miss(new)) <= _TOLERANCE
        for part in self.parts:
            if isinstance(part, DrawnTails):
                settled |= ~part.known
        if not settled.all():
            index = np.unravel_index(np.flatnonzero(~settled), settled.shape)
            rest = Mixture([part.chosen(index) for part in self.parts], _TOLERANCE)
            new[index] = rest.speed_at(np.broadcast_to(rate, new.shape)[index])
        return new
