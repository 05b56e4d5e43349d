"""The methods' tails for every storm type and sector of a station, as one batch."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from windclim.schemas._base import BoolArray, FloatArray, IntArray
from windclim.schemas._settings import FitSettings
from windclim.stats._extremes import (
    OF_MAXIMA,
    OK,
    RUNAWAY_MS,
    RUNAWAY_YEARS,
    RUNS_AWAY,
    WITH_SHAPE,
    Fit,
    Tail,
    draw_tails,
    fit_maxima,
    fit_peaks,
    goodness,
)
from windclim.transforms._fitting.samples import Samples

EXPONENTIAL = "pot_exponential"
_YEARS_WITH_STORMS = 0.75
_LOCATION, _RATE, _END = 0, 3, 4  # places among a tail's fields


@dataclass(frozen=True)
class Models:
    """Arrays over (methods, storm types, sectors)."""

    methods: tuple[str, ...]
    tail: Tail
    draws: Tail
    """With the draws in a last dimension."""
    status: NDArray[np.object_]
    thin: BoolArray
    """(methods, types) too few storms: the exponential tail stands in, in mixtures only."""
    borrowed: BoolArray
    size: IntArray
    years: FloatArray
    correlation: FloatArray
    rms_error: FloatArray

    def only(self, method: str) -> "Models":
        at = self.methods.index(method)
        return Models(**{name: values[at : at + 1] for name, values in vars(self).items()})


def fit_models(
    streams: Mapping[str, np.random.Generator], samples: Samples, settings: FitSettings, draws: int
) -> Models:
    """Fit every cell by each method, which draws from its own stream.

    A thin sector borrows from its type, and a thin type gets a stand-in.
    """
    methods = tuple(streams)
    fits = [_fit(method, samples, settings) for method in methods]
    of_maxima = np.array([method in OF_MAXIMA for method in methods])[:, None, None]
    own = np.array([method != EXPONENTIAL for method in methods])[:, None, None]
    size, complete = np.array([fit.size for fit in fits]), samples.maxima.shape[-1]
    needed = max(settings.min_maxima, int(np.ceil(_YEARS_WITH_STORMS * complete)))
    small = np.where(of_maxima, size < needed, samples.thin)
    years = np.where(of_maxima, float(complete), samples.years)
    thin = small[..., 0] | samples.thin[:, 0]
    borrowed = small & ~thin[..., None]

    fitted = _stacked([fit.tail for fit in fits])
    status = np.array([fit.status for fit in fits], dtype=object)
    status[Tail(*fitted).speed(RUNAWAY_YEARS) > RUNAWAY_MS] = RUNS_AWAY
    status[borrowed | ~own] = OK
    status[(status[..., :1] != OK) & (np.arange(size.shape[-1]) > 0)] = (
        "no all-direction fit to hold the sector to"
    )
    for method, row in np.argwhere(thin):
        status[method, row] = (
            f"too small a sample: {samples.count[row, 0]} of {settings.min_peaks} strong storms"
            if samples.thin[row, 0]
            else f"too small a sample: {size[method, row, 0]} of {needed} annual maxima"
        )
    measures = np.where(small | (status != OK), np.nan, _goodness(fits, fitted))

    exponential = _stacked([samples.tail()] * len(methods))
    stand_ins = [samples.draws(draws, rng) for rng in streams.values()]
    exponential_draws = _stacked(stand_ins)
    drawn = _stacked(
        [
            stand_in if fit.method == EXPONENTIAL else draw_tails(fit, draws=draws, seed=rng)
            for fit, rng, stand_in in zip(fits, streams.values(), stand_ins, strict=True)
        ]
    )
    # Annual maxima come from the share of the years that had a storm.
    share = np.maximum(size, 1) / np.maximum(years, 1)
    fitted[_RATE] = np.where(of_maxima, share, fitted[_RATE])
    fitted[_END] = np.where(of_maxima, np.inf, samples.max_rate)
    drawn[_RATE, of_maxima.ravel()] = share[of_maxima.ravel(), ..., None]
    for tails, anchors in ((fitted, exponential), (drawn, exponential_draws)):
        _lend(tails, anchors, borrowed & own)
        replaced = thin | ~own[..., 0]
        tails[:, replaced] = anchors[:, replaced]
    drawn[_END] = np.maximum(drawn[_RATE], fitted[_END, ..., None])
    borrowed = np.where(own, borrowed, samples.borrowed)
    tails_and_draws = Tail(*fitted), Tail(*drawn)
    return Models(methods, *tails_and_draws, status, thin, borrowed, size, years, *measures)


def _stacked(tails: Sequence[Tail]) -> FloatArray:
    """(fields, tails, ...), for tails whose scales have the whole shape of their batch."""
    stack = np.empty((5, len(tails), *np.shape(tails[0].scale)))
    for at, tail in enumerate(tails):
        fields = tail.location, tail.scale, tail.shape, tail.rate, tail.max_rate
        for part, values in zip(stack, fields, strict=True):
            part[at] = values
    return stack


def _fit(method: str, samples: Samples, settings: FitSettings) -> Fit:
    shape = settings.tail_shape if method in WITH_SHAPE else None
    if method in OF_MAXIMA:
        return fit_maxima(samples.maxima, method, shape=shape)
    level = np.fmin(samples.threshold, np.inf)
    return fit_peaks(samples.peaks, method, threshold=level, years=samples.years, shape=shape)


def _goodness(fits: Sequence[Fit], fitted: FloatArray) -> FloatArray:
    """(2, methods, types, sectors). The methods of maxima share a sample, as do those of peaks."""
    found = np.empty((2, *fitted.shape[1:]))
    for of_peaks in (False, True):
        if group := [at for at, fit in enumerate(fits) if (fit.method in OF_MAXIMA) != of_peaks]:
            sample = fits[group[0]].sample
            found[:, group] = goodness(sample, Tail(*fitted[:, group]), of_peaks=of_peaks)
    return found


def _lend(tails: FloatArray, anchors: FloatArray, borrowed: BoolArray) -> None:
    """Give thin sectors the all-direction tail, moved down to pass through their own rate."""
    method, row, _ = np.nonzero(borrowed)
    lent, anchor = tails[:, method, row, 0], anchors[:, borrowed]
    lent[_END] = np.inf
    lent[_LOCATION] += anchor[_LOCATION] - Tail(*lent).speed_at(anchor[_RATE])
    tails[:, borrowed] = lent
