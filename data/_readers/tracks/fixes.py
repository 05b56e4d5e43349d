"""What every reader of tracks does last: drop what cannot be right, and count it."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from windclim.data._text import leads
from windclim.schemas._base import KNOT_MS, NAUTICAL_MILE_KM, FloatArray, InputError
from windclim.schemas._tables import STATUSES, TRACKS, Skipped

TEN_MINUTE_OVER_ONE = 0.88
"""The conventional ratio of a cyclone's 10-minute wind to its 1-minute wind, which STORM uses."""
_MOST_SKIPPED = 0.2


def tropical_status(wind_ms: FloatArray) -> "pd.Series[str]":
    """The stage of a tropical cyclone with this 1-minute wind."""
    knots = wind_ms / KNOT_MS
    return pd.Series(np.select([knots >= 63.5, knots >= 33.5], ["HU", "TS"], "TD"), dtype="str")


def mean_radius_km(quadrants_nmi: Sequence[FloatArray]) -> FloatArray:
    """The mean over four quadrants, in which an absent one counts as 0 unless all are absent."""
    radii = np.array(quadrants_nmi)
    known = radii >= 0
    mean = np.where(known, radii, 0).mean(axis=0) * NAUTICAL_MILE_KM
    return np.where(known.any(axis=0), mean, np.nan)


def usable(fixes: pd.DataFrame, path: Path) -> tuple[pd.DataFrame, tuple[Skipped, ...]]:
    """Table TRACKS from a reader's rows, which also have `line` and `short` (of fields)."""
    if fixes.empty:
        raise InputError(path, "holds no fixes")
    if fixes["short"].iloc[-1]:
        raise InputError(path, f"is cut off in line {fixes['line'].iloc[-1]}")
    for name in ("wind_ms", "pressure_hpa", "rmax_km"):  # -99, -999 and 0 mean missing
        fixes[name] = fixes[name].where(fixes[name] > 0)
    fixes["longitude_deg"] = fixes["longitude_deg"].mask(
        fixes["longitude_deg"].abs().between(180, 360, inclusive="right"),
        (fixes["longitude_deg"] + 180) % 360 - 180,
    )
    impossible = pd.Series(False, index=fixes.index)
    for column in TRACKS.columns:
        if column.between and column.name in fixes:
            impossible |= fixes[column.name].notna() & ~fixes[column.name].between(*column.between)
    faults = {
        "too few fields": fixes["short"],
        "no storm id": fixes["track_id"].fillna("") == "",
        "no readable time": fixes["time_utc"].isna(),
        "no readable position": fixes["latitude_deg"].isna() | fixes["longitude_deg"].isna(),
        "an unknown status": ~fixes["status"].isin(STATUSES),
        "an impossible value": impossible,
    }
    skipped, dropped = [], np.zeros(len(fixes), dtype=bool)
    for reason, fault in faults.items():
        if (new := fault.to_numpy() & ~dropped).any():
            skipped.append(Skipped(reason, int(new.sum()), int(fixes["line"][new].iloc[0])))
            dropped |= new
    if dropped.mean() > _MOST_SKIPPED:
        worst = max(skipped, key=lambda skip: skip.lines)
        raise InputError(
            path,
            f"{worst.lines} of {len(fixes)} fixes have {worst.reason}, "
            f"the first in line {worst.first_line}",
        )
    fixes = fixes[~dropped]
    times, tracks = fixes["time_utc"].astype("int64").to_numpy(), fixes["track_id"].factorize()[0]
    order = np.lexsort((times, tracks))
    order = order[leads(times[order]) | leads(tracks[order])]  # of a repeated fix, the first
    fixes["name"] = fixes["name"].mask(fixes["name"].isin(["", "UNNAMED", "NOT_NAMED"]))
    return TRACKS.conform(fixes.iloc[order]), tuple(skipped)
