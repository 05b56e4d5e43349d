"""Synthetic 1-minute records, in NCEI's layout and in IEM's."""

import gzip
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from windclim.schemas._base import IntArray

_LINE = b"90001KQQE QQE" + b"0" * 16 + b"    0.105  N".ljust(83) + b"\n"
_BEHIND_UTC = np.timedelta64(6, "h")
_DOWNBURST = np.array([0.25, 0.6, 1, 0.8, 0.6, 0.45, 0.3])  # of its peak, minute by minute
_EVENTS_A_MONTH = 2


class MinuteWind(NamedTuple):
    """Whole knots and degrees for each minute."""

    time_utc: NDArray[np.datetime64]
    mean: IntArray
    direction: IntArray
    peak: IntArray


def write_minutes(folder: Path, *, first: str, months: int, seed: int = 0) -> pd.DataFrame:
    """Write a file a month for station KQQE. Gives the downbursts and the birds put into them."""
    events = []
    for month in np.datetime64(first, "M") + np.arange(months):
        wind, planted = draw_month(month, np.random.default_rng((seed, month.astype(int))))
        name = f"64050KQQE{month}.dat.gz".replace("-", "")
        (folder / name).write_bytes(gzip.compress(ncei_lines(wind), 1))
        events.append(planted)
    return pd.concat(events, ignore_index=True)


def draw_month(month: np.datetime64, rng: np.random.Generator) -> tuple[MinuteWind, pd.DataFrame]:
    """A local month of wind, and `time_utc`, `peak_kt` and `kind` of each downburst and bird."""
    following = month + np.timedelta64(1, "M")
    times: NDArray[Any] = np.arange(month, following, dtype="datetime64[m]") + _BEHIND_UTC
    count = len(times)
    at, knots = np.arange(count), np.arange(0, count + 720, 720)
    wind = np.interp(at, knots, 10 * rng.weibull(2.2, len(knots)))
    heading = np.interp(at, knots, np.cumsum(rng.normal(0, 50, len(knots))))
    gustiness = 1.15 + 0.07 * rng.gumbel(size=count)
    places = rng.choice(np.arange(60, count - 60, 720), 2 * _EVENTS_A_MONTH, replace=False)
    bursts, birds = places.reshape(2, -1)
    for start in bursts:
        span = slice(start - 2, start + 5)
        wind[span] = np.maximum(wind[span], (24 + rng.exponential(4)) * _DOWNBURST)
        gustiness[span] = 1.4
        heading[span] += np.linspace(-90, 90, len(_DOWNBURST))
    peak = wind * gustiness
    peak[birds] = np.maximum(rng.uniform(35, 110, len(birds)), 3 * peak[birds])
    mean = (wind + np.append(wind[0], wind[:-1])) / 2
    mean[[*birds, *(birds + 1)]] += np.tile(peak[birds], 2) / 40  # 3 s in 120
    direction = (heading + rng.normal(0, 8, count)) % 360
    drawn = MinuteWind(times, *(v.round().astype(np.int64) for v in (mean, direction, peak)))
    kinds = np.repeat(["downburst", "bird"], _EVENTS_A_MONTH)
    events = {"time_utc": pd.DatetimeIndex(times[places], tz="UTC"), "peak_kt": drawn.peak[places]}
    return drawn, pd.DataFrame(events | {"kind": kinds})


def ncei_lines(wind: MinuteWind) -> bytes:
    lines = np.tile(np.frombuffer(_LINE, np.uint8), (len(wind.peak), 1))
    local, utc = (pd.DatetimeIndex(times) for times in (wind.time_utc - _BEHIND_UTC, wind.time_utc))
    stamp = (local.year, local.month, local.day, local.hour, local.minute, utc.hour, utc.minute)
    for end, values in zip(range(17, 30, 2), stamp, strict=True):
        for place in range(4 if end == 17 else 2):
            lines[:, end - 1 - place] = ord("0") + values.to_numpy() // 10**place % 10
    fields = (wind.direction, wind.mean, wind.direction, wind.peak)
    for end, numbers in zip((74, 79, 84, 89), fields, strict=True):
        for place in range(3):
            shown = (numbers >= 10**place) | (place == 0)
            lines[shown, end - 1 - place] = ord("0") + numbers[shown] // 10**place % 10
    return lines.tobytes()


def iem_lines(wind: MinuteWind) -> bytes:
    table = {
        "station": "QQE",
        "station_name": "SYNTHETIC",
        "valid(UTC)": np.char.replace(np.datetime_as_string(wind.time_utc), "T", " "),
        "sknt": wind.mean,
        "drct": wind.direction,
        "gust_sknt": wind.peak,
        "gust_drct": wind.direction,
    }
    return pd.DataFrame(table).to_csv(index=False, lineterminator="\n").encode()
