"""Mixed climates: independent kinds of storm add their rates (Simiu and Yeo, Eq. 3.2)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import ArrayLike

from windclim.schemas._base import FloatArray, IntArray, UsageError
from windclim.stats._extremes.tail import Curve, mri_of_rate, rate_of_mri

_NEVER = 1e-30
_ITERATIONS = 60


def mixed_mri(*mri_years: ArrayLike) -> FloatArray:
    """The recurrence interval of a speed, from its interval in each kind of storm."""
    return mri_of_rate(sum(map(rate_of_mri, mri_years)))


@dataclass(frozen=True)
class Mixture:
    """Independent hazards together. The parts' batches broadcast with each other."""

    parts: Sequence[Curve]
    tolerance: float = 1e-9
    """How closely `speed_at` matches the logarithm of the rate."""

    def __post_init__(self) -> None:
        if not self.parts:
            raise UsageError("a mixture needs at least one part")

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        """Storms a year above `speed`."""
        return reduce(np.add, (part.rate_above(speed) for part in self.parts))

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        """The speed exceeded `rate` times a year, by false position on the log of the rate."""
        if len(self.parts) == 1:
            return self.parts[0].speed_at(rate)

        def strongest(share: float) -> FloatArray:
            return reduce(np.fmax, (part.speed_at(np.multiply(rate, share)) for part in self.parts))

        def miss(speed: FloatArray) -> FloatArray:
            return np.asarray(np.log(np.clip(np.divide(self.rate_above(speed), rate), _NEVER, 1e3)))

        old, new = np.nan_to_num(strongest(1.0)), strongest(1 / len(self.parts))
        old_miss, new_miss = miss(old), miss(new)
        new_miss = np.where(old_miss < -0.5 * self.tolerance, 0, new_miss)
        new = np.where(old_miss < -0.5 * self.tolerance, np.where(old > 0, old, np.nan), new)
        for _ in range(_ITERATIONS):
            busy = (np.abs(new_miss) > self.tolerance) & (np.abs(new - old) > self.tolerance)
            if not busy.any():
                break
            with np.errstate(divide="ignore", invalid="ignore"):
                trial = np.where(busy, new - new_miss * (new - old) / (new_miss - old_miss), new)
                trial_miss = miss(trial)
                shrink = 1 - trial_miss / new_miss  # Anderson and Bjorck's rule
            crossed = trial_miss * new_miss < 0
            old = np.where(crossed, new, old)
            old_miss = np.where(crossed, new_miss, old_miss * np.where(shrink > 0.1, shrink, 0.5))
            new, new_miss = trial, np.where(busy, trial_miss, new_miss)
        return np.where(np.isnan(new_miss), np.nan, new)

    def speed(self, mri_years: ArrayLike) -> FloatArray:
        """The speed with this mean recurrence interval."""
        return self.speed_at(rate_of_mri(mri_years))


@dataclass(frozen=True)
class Lesser:
    """A curve held under another, as a sector's is under that of all directions."""

    curve: Curve
    limit: Curve

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        return np.minimum(self.curve.rate_above(speed), self.limit.rate_above(speed))

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        return np.minimum(self.curve.speed_at(rate), self.limit.speed_at(rate))


class Tabulated:
    """Curves given at rising `speeds`, in the last dimension of `rates`; log-linear between.

    `pick` chooses among the curves of the last batch dimension, with repeats, without copying.
    """

    def __init__(self, speeds: FloatArray, rates: FloatArray, pick: IntArray | None = None) -> None:
        self._speeds = speeds
        # Speeds that rise by one ratio need no search.
        steps = np.diff(np.log(speeds)) if speeds[0] > 0 else np.zeros(1)
        self._step = float(steps[0]) if np.ptp(steps) < 1e-9 else 0.0
        self._logs = np.log(np.maximum(rates, _NEVER))
        self._pick = (...,) if pick is None else (..., pick)
        self._first = np.arange(0, rates.size, len(speeds)).reshape(rates.shape[:-1])[self._pick]
        self._known: dict[tuple[tuple[int, ...], bytes], FloatArray] = {}

    def chosen(self, index: tuple[IntArray, ...]) -> "Tabulated":
        """Some of the curves, by their places in the last dimensions of a batch."""
        first = self._first[index[len(index) - self._first.ndim :]]
        logs = self._logs.reshape(-1, len(self._speeds))[first // len(self._speeds)]
        return Tabulated(self._speeds, np.exp(logs))

    def _ends(self, below: IntArray) -> tuple[FloatArray, FloatArray]:
        index = self._first + below
        return self._logs.take(index), self._logs.take(index + 1)

    def rate_above(self, speed: ArrayLike) -> FloatArray:
        below, share = self._place(np.asarray(speed, dtype=self._logs.dtype))
        low, high = self._ends(below)
        return np.asarray(np.exp(low + (high - low) * share))

    def _place(self, speed: FloatArray) -> tuple[IntArray, FloatArray]:
        """The step in which each speed lies, and how far along it."""
        grid = self._speeds.astype(speed.dtype)
        inside = np.fmin(np.fmax(speed, grid[0]), grid[-1])
        if self._step:
            below = (np.log(inside / grid[0]) / self._step).astype(np.int64)
        else:
            below = np.searchsorted(grid, inside, side="right") - 1
        below = np.minimum(below, len(grid) - 2)
        return below, np.clip((speed - grid.take(below)) / np.diff(grid).take(below), 0, 1)

    def speed_at(self, rate: ArrayLike) -> FloatArray:
        target = np.log(np.asarray(rate, dtype=float))
        key = (target.shape, target.tobytes())
        if key not in self._known:
            reached = np.count_nonzero(self._logs >= target[..., None], axis=-1)[self._pick]
            below = np.clip(reached - 1, 0, len(self._speeds) - 2)
            low, high = self._ends(below)
            part = np.clip((low - target) / np.maximum(low - high, 1e-12), 0, 1)
            speed = self._speeds[below] + part * np.diff(self._speeds)[below]
            self._known[key] = np.where(reached > 0, speed, np.nan).astype(self._logs.dtype)
        return self._known[key]
