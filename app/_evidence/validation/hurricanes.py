"""The wind field against measured gusts, the simulation against NIST and ASCE 7, and the flags."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from windclim._api import hurricanes, read_source
from windclim._evidence.figure import Figure
from windclim._evidence.records import atlantic_tracks
from windclim._evidence.validation._real import DAILY
from windclim.data._files import load
from windclim.data._readers import read_records
from windclim.flows._stages import station_storms
from windclim.schemas._base import KNOT_MS, MPH_MS
from windclim.schemas._settings import HurricaneSettings, ReadSettings, StormSettings
from windclim.schemas._tables import DAYS, OK
from windclim.stats._extremes import Tabulated, rate_of_mri
from windclim.stats._hurricane import REACH_KM, Paths, fit_structure, given_passes, winds, wrap_deg
from windclim.transforms._hurricanes import (
    HurricaneClimate,
    as_storms,
    hurricane_climate,
    station_hurricanes,
)
from windclim.transforms._station import PASSAGES, Cyclones, minutes, tropical_track

_MILEPOST_550 = (29.4, -91.7)  # an estimate: the file gives no position
_MILEPOST_TOLERANCE = {50: 0.10, 100: 0.10, 700: 0.15}
_ASCE_700_MPH = {"Miami": ((25.77, -80.19), 169), "Houston": ((29.76, -95.37), 133)}
_OTHER_PLACES = {
    "Corpus Christi": (27.80, -97.40),
    "Galveston": (29.30, -94.80),
    "New Orleans": (29.95, -90.07),
    "Mobile": (30.69, -88.04),
    "Tallahassee": (30.44, -84.28),
    "Tampa": (27.95, -82.46),
    "Key West": (24.56, -81.78),
    "Fort Lauderdale": (26.12, -80.14),
    "Orlando": (28.54, -81.38),
    "Jacksonville": (30.33, -81.66),
    "Atlanta": (33.75, -84.39),
    "Charleston": (32.78, -79.93),
    "Wilmington": (34.23, -77.94),
    "Cape Hatteras": (35.25, -75.53),
    "Norfolk": (36.85, -76.29),
    "New York": (40.71, -74.01),
    "Nantucket": (41.28, -70.10),
    "Boston": (42.36, -71.06),
    "San Juan": (18.45, -66.07),
}
_PAIR_COLUMNS = (
    *("station_id", "track_id", "year", "hurricane", "gust_ms", "raw_gust_ms", "direction_deg"),
    *("model_ms", "model_deg", "radii"),
)
_NEAR_KM = 250.0
_HURRICANE_MS, _STORM_MS = 63.5 * KNOT_MS, 49.5 * KNOT_MS
_CORE_RADII = 1.5
_STRONG_MS = 25.0

NEEDS = (*DAILY, "nist_hurricane", "nist_asos")


def figures(data: Path | None, seed: int) -> Iterator[Figure]:
    if data is None:
        return
    tracks = read_source(atlantic_tracks(data))
    assert isinstance(tracks, pd.DataFrame)
    yield from field_figures(measured_pairs(data, tracks))
    yield from _hazard_figures(data, tracks, HurricaneSettings(seed=seed))
    yield from flag_figures(data, tracks)


def measured_pairs(data: Path, tracks: pd.DataFrame) -> pd.DataFrame:
    """The modelled and the measured peak gust of each storm of 50 kt within 250 km of a station.

    The measured one is the highest within a day of the nearest approach. A storm is left out
    unless each of those days has a sound peak and a daily mean. Instruments fail in the strongest
    winds, and the peak of a day that was cut short is only a lower bound.
    """
    storms = as_storms(tracks)
    structure = fit_structure(storms.fixes, storms.reach_km)
    fixes = structure.complete(storms.fixes, storms.reach_km, storms.pressure_hpa)
    numbers = {track: number for number, track in enumerate(storms.first["track_id"])}
    rows, cyclones = [], Cyclones(tracks)
    for tables in station_storms([data / "ghcnd", data / "stations", *atlantic_tracks(data)]):
        station, gusts = tables["stations"].iloc[0], tables["gusts"]
        place = (station["latitude_deg"], station["longitude_deg"])
        near = PASSAGES.conform(cyclones.passages(*place, within_km=_NEAR_KM))
        near = near[near["tropical"] & (near["wind_ms"] >= _STORM_MS)]
        if near.empty:
            continue
        whole_days = _whole_days(data, station["station_id"])
        daily = gusts[(gusts["qc"] == OK) & ~gusts["duplicate"]].set_index("local_date")
        for track, hours in near.groupby("track_id"):
            nearest = hours["time_utc"].iloc[hours["distance_km"].argmin()].tz_localize(None)
            day = (nearest + pd.Timedelta(hours=station["utc_offset_h"])).floor("D")
            days = pd.date_range(day - pd.Timedelta(days=1), periods=3)
            if (days.isin(daily.index) & days.isin(whole_days)).all():
                peak = daily.loc[days].nlargest(1, "gust_ms").iloc[0]
                model = _modelled(fixes.take(fixes.storm == numbers[str(track)]), place)
                hurricane = hours["wind_ms"].max() >= _HURRICANE_MS
                measured = (peak["gust_ms"], peak["raw_gust_ms"], peak["direction_deg"])
                rows.append((station["station_id"], track, day.year, hurricane, *measured, *model))
    return pd.DataFrame(rows, columns=_PAIR_COLUMNS)


def _whole_days(data: Path, station_id: str) -> pd.Series:
    path = next((data / "ghcnd").glob(f"{station_id}*"))
    days = DAYS.conform(read_records("ghcnd", load(path), path, ReadSettings()).days)
    return days.loc[days["mean_ms"].notna(), "date"]


def _modelled(fixes: Paths, place: tuple[float, float]) -> tuple[float, float, float]:
    """One storm's peak gust, its direction, and the centre's distance then, in radii."""
    passes = given_passes(fixes.near(*place, REACH_KM), *place)
    wind = winds(passes, *place)
    peak = wind.gust_ms.argmax()
    row = round(wind.position[peak])
    radii = np.hypot(passes.east_km[row], passes.north_km[row]) / passes.rmax_km[row]
    return wind.gust_ms[peak], wind.direction_deg[peak], radii


def field_figures(pairs: pd.DataFrame) -> Iterator[Figure]:
    whole = pairs[pairs["hurricane"]]
    groups = {
        "hurricanes": whole,
        "hurricanes from 2004, with wind radii": whole[whole["year"] >= 2004],
        "hurricane eyewalls": whole[whole["radii"] <= _CORE_RADII],
        "storms of 50-63 kt": pairs[~pairs["hurricane"]],
    }
    for name, group in groups.items():
        error = (group["model_ms"] - group["gust_ms"]) / group["gust_ms"].mean() * 100
        bias, rms = ((-10, 10), (None, 20)) if group is whole else ((None, None),) * 2
        yield Figure(f"{name}: measured peaks", len(group))
        yield Figure(f"{name}: bias", error.mean(), "%", *bias)
        yield Figure(f"{name}: rms error over the mean gust", np.sqrt((error**2).mean()), "%", *rms)
    raw_bias = whole["model_ms"].mean() / whole["raw_gust_ms"].mean() - 1
    yield Figure("hurricanes: bias against gusts not standardised", 100 * raw_bias, "%")
    relative = whole["model_ms"] / whole["gust_ms"] - 1
    yield Figure("hurricanes: rms of each peak's own error", 100 * (relative**2).mean() ** 0.5, "%")
    turn = wrap_deg((whole["model_deg"] - whole["direction_deg"]).dropna())
    yield Figure("hurricanes: median error of direction", float(np.median(np.abs(turn))), "deg")


def _hazard_figures(
    data: Path, tracks: pd.DataFrame, settings: HurricaneSettings
) -> Iterator[Figure]:
    climate = hurricane_climate(tracks, settings)
    nist = hurricanes(data / "nist_hurricane" / "MPOST550.DAT", mri_years=_MILEPOST_TOLERANCE)
    ranks = nist[(nist["sector"] == "all") & (nist["method"] == "empirical")]["speed_ms"]
    for (years, tolerance), speed in zip(_MILEPOST_TOLERANCE.items(), ranks, strict=True):
        yield Figure(f"milepost 550 by ranks, {years} years", speed, "m/s")
        own = _speed(climate, _MILEPOST_550, years, settings)
        limits = (speed * (1 - tolerance), speed * (1 + tolerance))
        yield Figure(f"simulated there, {years} years", own, "m/s", *limits)
    for name, (place, mph) in _ASCE_700_MPH.items():
        own = _speed(climate, place, 700, settings) / MPH_MS
        yield Figure(f"{name}, 700 years (ASCE 7-22: {mph})", own, "mph", 0.9 * mph, 1.1 * mph)
    for name, place in _OTHER_PLACES.items():
        yield Figure(f"{name}, 700 years", _speed(climate, place, 700, settings) / MPH_MS, "mph")


def _speed(
    climate: HurricaneClimate, place: tuple[float, float], years: float, settings: HurricaneSettings
) -> float:
    curves = station_hurricanes(climate, "", *place, settings, sectors=8).curves
    if curves is None:
        return np.nan
    curve = Tabulated(curves["all"].speeds_ms, curves["all"].rate)
    return float(curve.speed_at(rate_of_mri(years)))


def flag_figures(data: Path, tracks: pd.DataFrame) -> Iterator[Figure]:
    """Read without tracks, a NIST station's tropical gusts are those that NIST flagged."""
    settings, cyclones = StormSettings(), Cyclones(tracks)
    for tables in station_storms([data / "nist_asos", data / "stations"]):
        station, gusts = tables["stations"].iloc[0], tables["gusts"]
        place = (station["latitude_deg"], station["longitude_deg"])
        near = cyclones.passages(*place, within_km=settings.tropical_radius_km)
        times = minutes(gusts["time_utc"].to_numpy("datetime64[us]"))
        ours = ~tropical_track(times, times, near, settings).among(None)
        nist = (gusts["storm_type"] == "tropical").to_numpy()
        strong, name = (gusts["gust_ms"] >= _STRONG_MS).to_numpy(), station["name"].title()
        yield Figure(
            f"{name}: gusts typed alike, of {len(gusts)}", 100 * np.mean(ours == nist), "%"
        )
        for label, chosen in (("gusts", np.ones_like(strong)), ("gusts from 25 m/s", strong)):
            yield Figure(f"{name}: {label} tropical in both", int((ours & nist & chosen).sum()))
            yield Figure(
                f"{name}: {label} tropical only in NIST", int((~ours & nist & chosen).sum())
            )
            yield Figure(f"{name}: {label} tropical only here", int((ours & ~nist & chosen).sum()))
