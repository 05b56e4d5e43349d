"""Storm types, independence and observed time."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windclim.schemas._base import KNOT_MS, MPH_MS
from windclim.transforms._station import storm_peaks


def gust(time, speed, direction=270.0, **more):
    values = {"gust_ms": speed, "mean_ms": speed / 1.4, "direction_deg": direction}
    return {"time_utc": time, **values, **more}


def daily(start, end, thunder_every=0):
    dates = pd.date_range(start, end)
    thunder = np.arange(len(dates)) % thunder_every == 0 if thunder_every else False
    return pd.DataFrame({"date": dates, "peak_ms": 10.0, "thunder": thunder})


def overall(measured):
    return measured.frames["storms"].query("sector == 'all'")


@given(st.lists(st.tuples(st.integers(0, 500), st.integers(1, 30)), max_size=60))
def test_peaks_are_the_gusts_with_none_larger_in_reach(points):
    points = sorted(points)
    hours, speeds = np.array(points, dtype=int).reshape(-1, 2).T
    peaks = storm_peaks(hours.astype("datetime64[h]"), speeds * 1.0, np.timedelta64(24, "h"))
    by_definition = {
        i
        for i, (hour, speed) in enumerate(points)
        if not any(abs(h - hour) < 24 and (s, -j) > (speed, -i) for j, (h, s) in enumerate(points))
    }
    assert set(peaks) == by_definition
    assert (speeds[peaks] >= speeds).all()


def test_types_are_declustered_apart(measure_rows):
    reports = [
        gust("2015-06-01 12:00", 25, thunder=True),
        gust("2015-06-01 15:00", 20, thunder=True),
        gust("2015-06-01 23:00", 21, thunder=True),
        gust("2015-06-02 12:00", 18),
        gust("2015-06-04 12:00", 19),
        gust("2015-06-12 12:00", 17),
    ]
    storms = overall(measure_rows(reports=reports, days=[]))
    assert list(storms["gust_ms"]) == [25, 21, 19, 17]
    assert list(storms["storm_type"]) == ["thunderstorm"] * 2 + ["synoptic"] * 2


def test_a_spell_of_thunder_types_a_report_without_weather(measure_rows):
    spell = {"start_utc": "2015-06-01 11:10", "end_utc": "2015-06-01 11:40"}
    reports = [gust("2015-06-01 12:00", 25), gust("2015-06-01 20:00", 20)]
    types = measure_rows(reports=reports, thunder=[spell]).frames["gusts"]["storm_type"]
    assert list(types) == ["thunderstorm", "synoptic"]


def test_with_the_detector_off_the_type_is_unknown(measure_rows):
    measured = measure_rows(reports=[gust("2015-06-01 12:00", 25, thunder_off=True)])
    assert list(overall(measured)["storm_type"]) == ["unknown"]


def test_tropical_comes_before_thunder(measure_rows):
    reports = [gust("2015-09-01 12:00", 30, thunder=True)]
    measured = measure_rows(reports=reports, cyclone=("2015-09-01", "2015-09-02", 100.0, 45.0))
    assert measured.frames["gusts"].loc[0, ["storm_type", "track_id"]].tolist() == [
        "tropical",
        "AL01",
    ]


def test_a_peak_reported_after_a_hurricanes_outage_is_still_the_hurricanes(measure_rows):
    days = [{"date": "2015-09-03", "peak_ms": 37, "fastest_ms": 31, "mean_ms": 2}]
    measured = measure_rows(days, cyclone=("2015-09-01", "2015-09-02", 100.0, 45.0))
    assert list(overall(measured)["storm_type"]) == ["tropical"]


def test_a_year_without_its_usual_thunder_is_unknown(measure_rows):
    days = daily("2010-01-01", "2015-12-31", thunder_every=10)
    days.loc[(days["date"].dt.year == 2013) & (days["date"].dt.day > 6), "thunder"] = False
    tables = measure_rows(days).frames
    typed = tables["coverage"].set_index("year")["typed_days"]
    assert typed.to_dict() == {2010: 365, 2011: 365, 2012: 366, 2013: 0, 2014: 365, 2015: 365}
    unknown = tables["gusts"].query("storm_type == 'unknown'")
    assert set(unknown["time_utc"].dt.year) == {2013}


def test_a_station_that_never_reports_thunder_is_unknown(measure_rows):
    assert set(overall(measure_rows(daily("2010-01-01", "2012-12-31")))["storm_type"]) == {
        "unknown"
    }


def test_one_gust_in_five_places_counts_once(measure_rows):
    remark = {"peak_ms": 26.75, "peak_time_utc": "2015-06-01 14:31", "peak_direction_deg": 280}
    reports = [gust(f"2015-06-01 14:{minute}", 20, **remark) for minute in (45, 50, 53)]
    days = [
        {"date": "2015-06-01", "peak_ms": 26.8, "fastest_ms": 20, "source": source}
        for source in ("isd", "ghcnd")
    ]
    measured = measure_rows(days, reports)
    peaks = measured.frames["gusts"].query("raw_gust_ms > 26")
    assert peaks.groupby("kind")["duplicate"].apply(list).to_dict() == {
        "peak_wind": [False],
        "daily_peak": [True, True],
    }
    assert list(overall(measured)["time_utc"]) == [pd.Timestamp("2015-06-01 14:31Z")]


@pytest.mark.parametrize(
    ("sectors", "names"),
    [(8, ["N", "E"]), (12, ["000", "120"]), (16, ["N", "ESE"]), (36, ["350", "110"])],
)
def test_a_storm_has_a_peak_in_each_sector_it_blew_from(measure_rows, sectors, names):
    reports = [
        gust("2015-01-01 01:00", 20, 350),
        gust("2015-01-01 02:00", 22, 350),
        gust("2015-01-01 03:00", 18, 110),
        gust("2015-01-01 04:00", 25, np.nan),
    ]
    storms = measure_rows(reports=reports, storms={"sectors": sectors}).frames["storms"]
    assert storms.set_index("sector")["gust_ms"].to_dict() == {
        "all": 25,
        names[0]: 22,
        names[1]: 18,
    }


def test_observed_time_leaves_out_gaps_and_counts_overlapping_sources_once(measure_rows):
    days = pd.concat([daily("2015-01-01", "2015-01-31"), daily("2015-12-01", "2015-12-31")])
    hours = pd.date_range("2015-01-27", "2015-02-06", freq="h")
    reports = pd.DataFrame({"time_utc": hours, "mean_ms": 2.0})
    (year,) = measure_rows(days, reports).frames["coverage"].itertuples()
    assert (year.observed_days, year.longest_gap_days) == (31 + 5 + 31, 365 - 67)


def test_a_peak_before_an_outage_is_a_lower_bound(measure_rows):
    days = pd.concat([daily("2015-01-01", "2015-01-20"), daily("2015-02-01", "2015-02-20")])
    days.loc[days["date"].isin(pd.to_datetime(["2015-01-20", "2015-02-10"])), "peak_ms"] = 30.0
    storms = overall(measure_rows(days)).query("gust_ms == 30")
    assert list(storms["lower_bound"]) == [True, False]


def test_knots_are_recognised_behind_mph(measure_rows):
    days = daily("2015-01-01", "2015-02-19")
    days["peak_ms"] = (np.round(np.arange(10, 60) * KNOT_MS / MPH_MS) * MPH_MS).round(1)
    assert np.allclose(overall(measure_rows(days))["step_ms"], KNOT_MS)
