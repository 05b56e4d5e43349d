"""The directional climate of a station that was fitted alone, a sector at a time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from windclim.schemas._base import MEASURED_TYPES, FloatArray, WindclimError
from windclim.schemas._settings import FitSettings
from windclim.stats._extremes import OK, Lesser, SimulatedStorms, arrive, simulate_storms
from windclim.transforms._fitting.models import fit_models
from windclim.transforms._fitting.record import read_record, sector_matrix
from windclim.transforms._fitting.samples import station_samples

_CELLS_AT_ONCE = 40_000  # years times sectors


class DirectionalClimate:
    """The measured storm types with their fitted sector tails, and any simulated hurricanes."""

    def __init__(
        self,
        storms: pd.DataFrame,
        coverage: pd.DataFrame,
        hurricanes: pd.DataFrame | None,
        settings: FitSettings,
        sectors: int,
    ) -> None:
        record = read_record(storms, coverage, settings, sectors)
        samples = station_samples(record, settings, tropical=False)
        if isinstance(samples, str):
            raise WindclimError(samples)
        if len(record.sectors) == 1:
            raise WindclimError("too few of its storms have a direction")
        method = settings.design_method
        model = fit_models({method: np.random.default_rng(0)}, samples, settings, 1)
        if refusals := set(model.status[~model.thin].ravel()) - {OK}:
            raise WindclimError(f"{method} has no fit for every sector: {min(refusals)}")
        self.sectors = record.sectors[1:]
        self._years = float(record.exposure[1])
        self._measured = {}
        for row, kind in enumerate(samples.types):
            tail = replace(model.tail[0, row], max_rate=np.inf)
            held = Lesser(tail[1:], tail[:1])
            self._measured[MEASURED_TYPES[kind]] = (
                record.speeds[record.fitted_type == kind, 1:],
                held,
            )
        self._hurricanes: tuple[FloatArray, FloatArray] | None = None
        if hurricanes is not None and len(hurricanes):
            peaks, speeds = sector_matrix(hurricanes, sectors)
            rate = hurricanes["rate_per_year"].to_numpy()[peaks]
            self._hurricanes = np.nan_to_num(speeds[:, 1:]), rate

    @property
    def types(self) -> list[str]:
        return [*self._measured, *(["hurricane"] if self._hurricanes else [])]

    def simulate(self, years: int, seed: int) -> Iterator[dict[str, SimulatedStorms]]:
        """Each type's storms, a few thousand years at a time, so that any length fits in memory."""
        rng, block = np.random.default_rng(seed), _CELLS_AT_ONCE // len(self.sectors)
        for done in range(0, years, block):
            span = min(block, years - done)
            found = {
                name: simulate_storms(seen, tails, observed_years=self._years, years=span, seed=rng)
                for name, (seen, tails) in self._measured.items()
            }
            if self._hurricanes:
                year, chosen = arrive(self._hurricanes[1], span, rng)
                found["hurricane"] = SimulatedStorms(year, self._hurricanes[0][chosen])
            yield {name: part._replace(year=part.year + done) for name, part in found.items()}

    def ranked(self, factors: FloatArray, years: int, seed: int) -> FloatArray:
        """(2, years) annual maxima, largest first: of speeds times `factors`, and of speeds."""
        directed, undirected = found = np.zeros((2, years))
        for block in self.simulate(years, seed):
            for year, speeds in block.values():
                np.maximum.at(directed, year - 1, (speeds * factors).max(axis=1))
                np.maximum.at(undirected, year - 1, speeds.max(axis=1))
        return -np.sort(-found)
