import numpy as np
import pandas as pd
import pytest

from windclim.schemas._tables import TRACKS
from windclim.transforms._station import PASSAGES, Cyclones


def passages(tracks, *place, within_km):
    return PASSAGES.validate(Cyclones(tracks).passages(*place, within_km=within_km))


def track(track_id="AL012030", status="HU", longitudes=(-3, 0, 3), start="2030-08-01", **more):
    columns = {
        "record_id": "a",
        "track_id": track_id,
        "time_utc": pd.date_range(start, periods=len(longitudes), freq="6h", tz="UTC"),
        "status": status,
        "latitude_deg": 0.0,
        "longitude_deg": longitudes,
        "wind_ms": 30.0 + 6 * np.arange(len(longitudes)),
        "synthetic": False,
    }
    return TRACKS.conform(pd.DataFrame(columns | more))


def test_a_passage_is_interpolated_to_whole_hours():
    rows = passages(track(), 0, 1.5, within_km=60)
    assert list(rows["time_utc"].dt.hour) == [8, 9, 10]
    assert list(rows["distance_km"]) == pytest.approx([55.6, 0, 55.6], abs=0.01)
    assert list(rows["wind_ms"]) == pytest.approx([38, 39, 40])


def test_a_passage_across_the_date_line():
    rows = passages(track(longitudes=(178.5, -178.5)), 0, 180, within_km=10)
    assert list(rows["time_utc"].dt.hour) == [3]


def test_one_storm_is_not_joined_to_the_next():
    west, east = (
        track(longitudes=(-9, -8)),
        track("AL022030", longitudes=(8, 9), start="2030-08-02"),
    )
    assert passages(pd.concat([west, east]), 0, 0, within_km=300).empty


def test_a_storm_in_two_files_counts_once_and_a_synthetic_one_never():
    twice = pd.concat([track(), track(record_id="b"), track("S", synthetic=True)])
    assert len(passages(twice, 0, 0, within_km=1000)) == 13


def test_a_storm_stays_tropical_for_a_day_of_transition():
    status = ["LO", "HU", *["EX"] * 5]
    rows = passages(track(status=status, longitudes=(0,) * 7), 0, 0, within_km=10)
    assert list(np.flatnonzero(rows["tropical"])) == list(range(6, 30))


def test_no_tracks_give_no_passages():
    assert passages(TRACKS.empty(), 25, -80, within_km=500).empty
