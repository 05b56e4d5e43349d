"""Sources of different kinds at one station, and the time that each one observes."""

import numpy as np
import pandas as pd
import pytest

DAY = "2015-07-10"


def year_of_days(year):
    return pd.DataFrame({"date": pd.date_range(f"{year}-01-01", f"{year}-12-31"), "peak_ms": 20.0})


def listed(speed, time=f"{DAY} 15:00", **more):
    return {"time_utc": time, "raw_gust_ms": speed, **more}


def counted(measured):
    return measured.frames["gusts"].query("storm_id > 0")


def test_a_fault_is_flagged_in_a_list_that_copies_it(measure_rows):
    fault = {"date": DAY, "peak_ms": 41.1, "fastest_ms": 8.0}
    gusts = measure_rows([fault], events=[listed(41.2), listed(22)]).frames["gusts"]
    assert gusts.groupby("raw_gust_ms")["qc"].first().to_dict() == {
        22: "ok",
        41.1: "gust_factor",
        41.2: "gust_factor",
    }


def test_a_daily_peak_is_tested_against_another_sources_mean_wind(measure_rows):
    noaa = {"date": DAY, "peak_ms": 11.0, "fastest_ms": 8.0}
    measured = measure_rows([noaa, {"date": DAY, "peak_ms": 38.0, "source": "table"}])
    assert list(counted(measured)["raw_gust_ms"]) == [11]


def test_a_users_copy_of_a_gust_yields_to_noaas(measure_rows):
    noaa = {"date": DAY, "peak_ms": 30.0, "fastest_ms": 22.0, "peak_direction_deg": 270}
    assert list(counted(measure_rows([noaa], events=[listed(30.1)]))["source"]) == ["ghcnd"]


@pytest.mark.parametrize(("speed", "counts"), [(20.5, False), (30.0, True)])
def test_an_annual_maximum_counts_only_if_the_record_missed_it(measure_rows, speed, counts):
    maximum = listed(speed, "2015-07-01 12:00", annual=True)
    kinds = counted(measure_rows(year_of_days(2015), events=[maximum]))["kind"]
    assert (kinds == "annual_maximum").any() == counts


def test_a_gust_that_its_provider_could_not_type_is_unknown(measure_rows):
    events = [
        listed(25, "2015-01-01", storm_type="synoptic"),
        listed(25, "2015-02-01", storm_type="unknown"),
    ]
    assert list(counted(measure_rows(events=events))["storm_type"]) == ["synoptic", "unknown"]


@pytest.mark.parametrize(("mean_ms", "days"), [(9.0, 0), (3.0, 10)])
def test_a_windy_year_without_any_gust_did_not_report_them(measure_rows, mean_ms, days):
    hours = pd.date_range("2015-03-01 01:00", periods=240, freq="h")
    measured = measure_rows(reports=pd.DataFrame({"time_utc": hours, "mean_ms": mean_ms}))
    assert measured.frames["coverage"]["observed_days"].sum() == days


@pytest.mark.parametrize(("zeros", "days"), [(3, 365), (100, 265)])
def test_a_long_run_of_zeros_is_not_calm_weather(measure_rows, zeros, days):
    year = year_of_days(2015)
    year.loc[50 : 49 + zeros, "peak_ms"] = 0
    assert measure_rows(year).frames["coverage"]["observed_days"].sum() == days


@pytest.mark.parametrize(("zeros", "days"), [(2, 20), (10, 10)])
def test_a_seized_anemometer_observes_nothing(measure_rows, zeros, days):
    hours = pd.date_range("2015-03-01 01:00", periods=480, freq="h")
    reports = pd.DataFrame({"time_utc": hours, "mean_ms": 3.0})
    reports.loc[24 : 23 + 24 * zeros, "mean_ms"] = 0
    observed = measure_rows(reports=reports).frames["coverage"]["observed_days"].sum()
    assert observed == pytest.approx(days, abs=0.1)


@pytest.mark.parametrize(("lightest", "days"), [(8.6, 365), (4.0, 92)])
def test_gaps_are_light_days_where_no_light_day_is_given(measure_rows, lightest, days):
    every_fourth = year_of_days(2015)[::4].assign(peak_ms=np.linspace(lightest, 20, 92))
    assert measure_rows(every_fourth).frames["coverage"]["observed_days"].sum() == days


def test_a_list_of_rare_gusts_keeps_its_true_rate(measure_rows):
    """The gaps are the quantiles of a Poisson process of two a year, and one outage."""
    days = np.cumsum(-365.25 / 2 * np.log((np.arange(80) + 0.5) / 80))
    span = days[-1] - days[0]
    days[40:] += 3652
    times = pd.Timestamp("1960-01-01") + pd.to_timedelta(days.round(), "D")
    measured = measure_rows(events=pd.DataFrame({"time_utc": times, "raw_gust_ms": 30.0}))
    assert measured.frames["coverage"]["observed_days"].sum() == pytest.approx(span, rel=0.05)
