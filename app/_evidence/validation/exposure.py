"""Standardising at the real stations: the change of sensor, and the correction for roughness."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd

from windclim._evidence.figure import Figure
from windclim._evidence.validation._real import DAILY, Tables, daily_stations
from windclim.schemas._base import DAYS_PER_YEAR, FloatArray
from windclim.schemas._settings import StandardiseSettings
from windclim.stats._spatial import chord_km, matern, position_km

_FEWEST_DAYS = 300
_FEWEST_STORMS_A_YEAR, _FEWEST_YEARS = 15, 5
_SDS = (0.02, 0.03, 0.045, 0.065, 0.09, 0.13, 0.19)

NEEDS = DAILY


def figures(data: Path | None, seed: int) -> Iterator[Figure]:
    if data is None:
        return
    stations = daily_stations(data)
    steps = 100 * pd.DataFrame(map(_sensor_step, stations)).apply(np.expm1)
    for name, step in steps.items():
        limits = (-1.5, 1.5) if name == "upper daily peaks, standardised" else (None, None)
        label = f"sonic step in the {name}"
        yield Figure(f"{label}: median of {step.count()}", step.median(), "%", *limits)
        yield Figure(f"{label}: its standard error", 1.25 * step.std() / step.count() ** 0.5, "%")
    for kind in ("thunderstorm", "synoptic"):
        rows = np.array([row for tables in stations if (row := _slowing(tables, kind))])
        slope, error = _regression(*rows.T)
        label = f"share of the estimated shelter by which {kind} speeds fall"
        yield Figure(f"{label}, {len(rows)} stations", -slope)
        yield Figure(f"{label}: its standard error", error)


def _sensor_step(tables: Tables) -> dict[str, float]:
    """After the change over before, as logarithms: the 97th percentile of five years' daily peaks,
    and the mean of up to ten years' maxima."""
    station = tables["stations"].iloc[0]
    if station["sonic_basis"] == "assumed":
        return {}
    gusts = tables["gusts"].query("qc == 'ok' and storm_type != 'tropical'")
    year = (gusts["local_date"] - station["sonic_date"]).dt.days // 365
    columns = {"as reported": "raw_gust_ms", "standardised": "gust_ms", "2-minute": "mean_ms"}
    logs = pd.DataFrame({name: np.log(gusts[of].clip(lower=1)) for name, of in columns.items()})
    after, before = (logs[year.between(*span)] for span in ((0, 4), (-5, -1)))
    if min(len(after), len(before)) < _FEWEST_DAYS:
        return {}
    maxima = logs.groupby(year).max()[logs.groupby(year).size() >= _FEWEST_DAYS]
    steps = {
        "upper daily peaks": after.quantile(0.97) - before.quantile(0.97),
        "annual maxima": maxima.loc[0:9].mean() - maxima.loc[-10:-1].mean(),
    }
    return {f"{of}, {name}": step[name] for of, step in steps.items() for name in columns}


def _slowing(tables: Tables, kind: str) -> tuple[float, float, float, float] | None:
    """The place; the logarithm of the full correction for the type's strong storms; and that of
    the mean of its two largest a year, without the correction."""
    years = tables["coverage"]["typed_days"].sum() / DAYS_PER_YEAR
    peaks = tables["storms"].query("sector == 'all' and storm_type == @kind")["gust_id"]
    station = tables["stations"].iloc[0]
    thin = years < _FEWEST_YEARS or len(peaks) < _FEWEST_STORMS_A_YEAR * years
    if thin or np.isnan(station["latitude_deg"]):
        return None
    gusts = tables["gusts"][tables["gusts"]["gust_id"].isin(peaks)]
    gusts = gusts.merge(tables["factors"], on="factor_id")
    share = np.where(gusts["only_for"].isna(), 1, StandardiseSettings().thunderstorm_correction)
    bare, full = gusts["gust_ms"] / gusts["shelter_factor"], np.log(gusts["shelter_factor"]) / share
    return (
        station["latitude_deg"],
        station["longitude_deg"],
        float(np.mean(full[bare.nlargest(int(8 * years)).index])),
        float(np.log(bare.nlargest(int(2 * years)).mean())),
    )


def _regression(
    north: FloatArray, east: FloatArray, x: FloatArray, y: FloatArray
) -> tuple[float, float]:
    """The slope and its error, beside a regional field that restricted likelihood chooses."""
    apart = chord_km(position_km(north, east), position_km(north, east))
    terms, found = np.column_stack([np.ones(len(x)), x]), []
    for range_km, field, site in product((400, 800, 1600), _SDS, _SDS):
        covariance = field**2 * matern(apart, range_km) + site**2 * np.eye(len(x))
        weighed = np.linalg.solve(covariance, terms)
        doubt = np.linalg.inv(terms.T @ weighed)
        line = doubt @ weighed.T @ y
        miss = y - terms @ line
        misfit = miss @ np.linalg.solve(covariance, miss)
        misfit += np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(doubt)[1]
        found.append((misfit, float(line[1]), float(doubt[1, 1] ** 0.5)))
    return min(found)[1:]
