"""When real cyclones passed a place."""

from functools import cached_property

import numpy as np
import pandas as pd

from windclim.schemas._base import BoolArray, FloatArray
from windclim.schemas._tables import CYCLONE_STATUSES, TRACKS, Arrays, Column, Table
from windclim.stats._hurricane import KM_PER_DEGREE, distance_km, wrap_deg
from windclim.transforms._station.clock import HOUR, utc_times

PASSAGES = Table(
    "passages",
    "a whole hour at which the centre of a real cyclone is near a place, in order of time",
    (
        Column("track_id", "text", "the storm's id"),
        Column("time_utc", "time", "the hour"),
        Column("distance_km", "float", "how far away its centre is"),
        Column("wind_ms", "float", "its 1-minute maximum", True),
        Column("tropical", "bool", "the last fix is of the `tropical_stage`"),
    ),
)
NO_PASSAGES = PASSAGES.arrays({"track_id": []})

_HOUR_US = 3_600_000_000
_LONGEST_STEP_HOURS = 48
_TRANSITION_HOURS = 24


def track_hours(tracks: pd.DataFrame) -> FloatArray:
    """The time of each fix, in hours since 1970."""
    microseconds = tracks["time_utc"].to_numpy("datetime64[us]").astype(np.int64)
    return np.asarray(microseconds / _HOUR_US)


def tropical_stage(tracks: pd.DataFrame) -> BoolArray:
    """Whether each fix is tropical or subtropical, or less than a day after one that is.

    That day holds the landfalls of hurricanes in transition, such as Hazel's and Sandy's. The
    simulation and the typing of measured gusts share this rule, so each wind counts just once.
    """
    ids, hours = tracks["track_id"].array, track_hours(tracks)
    cyclone = tracks["status"].isin(CYCLONE_STATUSES).to_numpy()
    last = np.maximum.accumulate(np.where(cyclone, np.arange(len(tracks)), 0))
    since = hours - hours[last]
    recent = cyclone[last] & (since >= 0) & (since < _TRANSITION_HOURS)
    return np.asarray(recent & np.asarray(ids == ids.take(last)))


class Cyclones:
    """Table TRACKS, of one file or of several end to end, made ready once for any place."""

    def __init__(self, tracks: pd.DataFrame) -> None:
        self._tracks = tracks

    @cached_property
    def end(self) -> pd.Timestamp | None:
        """The time of the last real fix."""
        end = self._tracks["time_utc"][~self._tracks["synthetic"]].max()
        return None if pd.isna(end) else pd.Timestamp(end)

    @cached_property
    def _fixes(self) -> Arrays:
        tracks = self._tracks
        fixes, hours, ids = TRACKS.arrays(tracks), track_hours(tracks), tracks["track_id"].array
        lat, lon = fixes["latitude_deg"], fixes["longitude_deg"]
        joined = np.zeros(len(tracks), dtype=bool)
        step = np.diff(hours)
        joined[:-1] = np.asarray(ids[1:] == ids[:-1]) & (step > 0) & (step <= _LONGEST_STEP_HOURS)
        following = np.arange(len(tracks)) + joined
        # No step is longer than its degrees north and east together, which rules most out cheaply.
        degrees = np.abs(lat[following] - lat) + np.abs(lon[following] - lon)
        return fixes | {
            "hours": hours,
            "joined": joined,
            "step_km": KM_PER_DEGREE * degrees,
            "tropical": tropical_stage(tracks),
        }

    def passages(
        self, latitude_deg: float, longitude_deg: float, *, within_km: float, since: float = -np.inf
    ) -> Arrays:
        """The table PASSAGES within a distance, from the fixes `since` a minute."""
        if not len(self._tracks):
            return NO_PASSAGES
        tracks = self._fixes
        lat, lon = tracks["latitude_deg"], tracks["longitude_deg"]
        hours, joined, reach_km = tracks["hours"], tracks["joined"], within_km + tracks["step_km"]
        near = KM_PER_DEGREE * np.abs(lat - latitude_deg) <= reach_km
        fixes = np.flatnonzero(near & ~tracks["synthetic"] & (hours >= since / HOUR))
        apart_km = distance_km(lat[fixes], lon[fixes], latitude_deg, longitude_deg)
        fixes = fixes[apart_km <= reach_km[fixes]]

        first, following = np.ceil(hours[fixes]), fixes + joined[fixes]
        stop = np.where(joined[fixes], np.ceil(hours[following]), np.floor(hours[fixes]) + 1)
        counts = (stop - first).astype(np.int64)
        start, end = np.repeat(fixes, counts), np.repeat(following, counts)
        hour = np.repeat(first - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())
        share = (hour - hours[start]) / np.where(joined[start], hours[end] - hours[start], 1)

        def between(values: FloatArray) -> FloatArray:
            before, after = values[start], values[end]
            blend = before + share * (after - before)
            return np.asarray(np.where(np.isnan(blend), np.fmax(before, after), blend))

        east = lon[start] + share * wrap_deg(lon[end] - lon[start])
        distance = distance_km(between(lat), east, latitude_deg, longitude_deg)
        rows = np.flatnonzero(distance <= within_km)
        rows = rows[np.argsort(hour[rows], kind="stable")]
        # Two files may hold one storm.
        ids = tracks["track_id"]
        pairs = hour[rows].astype(np.int64) * len(ids.words) + ids.codes[start[rows]]
        rows = rows[np.sort(np.unique(pairs, return_index=True)[1], kind="stable")]
        return {name: tracks[name].take(start[rows]) for name in ("track_id", "tropical")} | {
            "time_utc": utc_times(hour[rows].astype(np.int64) * HOUR),
            "distance_km": distance[rows],
            "wind_ms": between(tracks["wind_ms"])[rows],
        }
