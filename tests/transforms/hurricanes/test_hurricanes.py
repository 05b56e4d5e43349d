import numpy as np
import pandas as pd
import pytest

from windclim._api import read_source
from windclim.schemas._base import MPH_MS
from windclim.schemas._settings import HurricaneSettings
from windclim.schemas._tables import TRACKS
from windclim.schemas._tables.hurricanes import TABLES
from windclim.stats._extremes import Tabulated, rate_of_mri
from windclim.transforms._hurricanes import (
    basin_of,
    hurricane_climate,
    milepost_hurricanes,
    station_hurricanes,
)
from windclim.transforms._hurricanes.basins import recorded_years
from windclim.transforms._hurricanes.storms import distinct

SETTINGS = HurricaneSettings(storms=1500)
OCEAN = (25.0, -50.0)


def basin(years, *, record="a", north=1, east=-50, synthetic=False, each_year=3):
    """Synthetic storms of 30-65 m/s that cross the open ocean, heading for the pole."""
    rng = np.random.default_rng(list(record.encode()))
    count = years * each_year
    storm, fix = np.indices((count, 13)).reshape(2, -1)
    days = (0 if synthetic else storm // each_year * 365.25) + storm % each_year * 10 + fix / 4
    columns = {
        "record_id": record,
        "track_id": [f"{record}{number:05}" for number in storm],
        "time_utc": pd.Timestamp("1901-08-01", tz="UTC") + pd.to_timedelta(days * 24, unit="h"),
        "status": "HU",
        "latitude_deg": north * (19.0 + fix),
        "longitude_deg": east + rng.uniform(-6, 6, count)[storm],
        "wind_ms": rng.uniform(30, 65, count)[storm],
        "synthetic": synthetic,
    }
    extra = {"basin": "NA", "record_years": years} if synthetic else {}
    return TRACKS.conform(pd.DataFrame(columns | extra))


def hazard(tracks, place=OCEAN, settings=SETTINGS, sectors=8):
    return station_hurricanes(
        hurricane_climate(tracks, settings), "S", *place, settings, sectors=sectors
    )


def speed(result, years, sector="all"):
    curve = result.curves[sector]
    return Tabulated(curve.speeds_ms, curve.rate).speed_at(rate_of_mri(years))


def spread(result, years):
    curve = result.curves["all"]
    return np.log(Tabulated(curve.speeds_ms, curve.draws).speed_at(rate_of_mri(years))).std()


@pytest.fixture(scope="module")
def ocean():
    return hazard(basin(100), sectors=12)


def test_curves_fall_with_speed_and_no_sector_is_above_all(ocean):
    whole = ocean.curves["all"]
    assert (ocean.status, len(ocean.curves), len(whole.draws)) == ("simulated", 13, 200)
    for curve in ocean.curves.values():
        assert (np.diff(curve.rate) <= 0).all()
        assert (np.diff(curve.draws) <= 0).all()
        assert (curve.rate <= whole.rate).all()
        assert (curve.draws <= whole.draws).all()


def test_the_published_storms_give_the_published_curves(ocean):
    storms, _ = (table.validate(ocean.tables[table.name]) for table in TABLES)
    for sector in ("all", "120"):
        above = storms[
            (storms["sector"] == sector) & (storms["gust_ms"] > speed(ocean, 50, sector))
        ]
        assert above["rate_per_year"].sum() == pytest.approx(rate_of_mri(50), rel=0.2)


def test_a_result_repeats_and_does_not_depend_on_the_sectors(ocean):
    assert hazard(basin(100)).curves["all"].rate == pytest.approx(ocean.curves["all"].rate)


def test_a_shorter_record_gives_a_wider_interval():
    short, long = (hazard(basin(years, each_year=4)) for years in (30, 120))
    assert spread(short, 5) > 1.1 * spread(long, 5)


def test_the_southern_hemisphere_mirrors_the_northern(ocean):
    south = hazard(basin(100, north=-1, east=-120), (-25.0, -120.0), sectors=12)
    assert speed(south, 100) == pytest.approx(speed(ocean, 100), rel=0.02)
    assert speed(south, 100, "060") == pytest.approx(speed(ocean, 100, "120"), rel=0.03)


def test_the_same_storms_in_two_files_count_once():
    tracks = basin(35)
    renamed = tracks.assign(record_id="b", track_id="x" + tracks["track_id"])
    renamed["longitude_deg"] += 0.3
    other = basin(35, record="c", east=-20)
    joined = pd.concat([tracks, tracks, renamed[:-13], tracks.assign(record_id="d"), other])
    assert distinct(joined)["track_id"].nunique() == 2 * 105


def test_synthetic_files_add_their_years_and_agree_with_best_tracks_of_the_same_climate(ocean):
    files = [basin(500, record=record, synthetic=True) for record in "ab"]
    result = hazard(pd.concat([basin(40, record="c"), *files]))
    model = TABLES[1].validate(result.tables["hurricane_models"]).iloc[0]
    assert (model["source"], model["record_years"]) == ("synthetic_tracks", 1000)
    assert speed(result, 100) == pytest.approx(speed(ocean, 100), rel=0.06)


@pytest.mark.parametrize(
    ("tracks", "place", "status", "note"),
    [
        (basin(10), OCEAN, "out_of_reach", "too few to fit: 30 storm(s) in 10 year(s)"),
        (basin(10, synthetic=True), OCEAN, "out_of_reach", "only 10 years"),
        (TRACKS.empty(), OCEAN, "out_of_reach", "none can be used"),
        (basin(40), (21.3, -157.9), "out_of_reach", "needs tracks of the eastern North Pacific"),
        (basin(40), (np.nan, np.nan), "out_of_reach", "position is not known"),
        (basin(40), (39.8, -104.7), "negligible", "comes near"),
        (basin(40), (25.0, -62.8), "negligible", "below 33 m/s"),
    ],
)
def test_a_place_without_hurricane_winds_gets_the_reason(tracks, place, status, note):
    result = hazard(tracks, place)
    assert (result.status, result.curves) == (status, None)
    assert note in result.note
    assert [len(table.validate(result.tables[table.name])) for table in TABLES] == [0, 1]


def test_places_belong_to_the_ocean_whose_cyclones_reach_them():
    places = {
        **{(25.8, -80.2): "NA", (19.2, -96.1): "NA", (17.5, -88.2): "NA", (47.6, -122.3): "NA"},
        **{(16.9, -99.9): "EP", (21.3, -157.9): "EP", (13.5, 144.8): "WP", (22.6, 88.4): "NI"},
        **{(-14.3, -170.7): "SP", (-20.2, 57.5): "SI", (-27.6, -48.5): "SA"},
    }
    assert list(basin_of(*np.array(list(places)).T)) == list(places.values())


def test_a_record_covers_quiet_years_but_not_an_early_trickle_or_a_long_gap():
    busy = np.repeat(np.r_[1950:1970, 1972:1980, 1995:2020], 10)
    years = recorded_years(np.r_[1905, 1911, 1913, busy])
    assert list(years) == [*range(1950, 1980), *range(1995, 2020)]


def test_a_milepost_station_has_the_published_speeds(real_data):
    milepost = read_source(real_data / "nist_hurricane" / "MPOST550.DAT")
    result = milepost_hurricanes(milepost, "S", SETTINGS, sectors=8)
    assert speed(result, [50, 700]) == pytest.approx([49.1, 63.4], rel=0.02)  # NIST's, by ranks
    storms, _ = (table.validate(result.tables[table.name]) for table in TABLES)
    assert (result.status, storms["sector"].nunique()) == ("milepost", 9)


@pytest.fixture(scope="module")
def atlantic(real_data):
    tracks = read_source(real_data / "tracks" / "hurdat2_atlantic_1851-2025.csv.gz")
    climate = hurricane_climate(tracks, HurricaneSettings())
    return lambda *place: station_hurricanes(climate, "S", *place, HurricaneSettings(), sectors=8)


@pytest.mark.parametrize(("place", "mph"), [((25.77, -80.19), 169), ((29.76, -95.37), 133)])
def test_miami_and_houston_are_near_asce_7_22(atlantic, place, mph):
    assert speed(atlantic(*place), 700) / MPH_MS == pytest.approx(mph, rel=0.1)


def test_the_louisiana_coast_is_near_milepost_550(atlantic):
    ratios = speed(atlantic(29.4, -91.7), [50, 100, 700]) / [49.1, 53.4, 63.4]
    assert (np.abs(ratios - 1) < [0.1, 0.1, 0.15]).all()


def test_the_hazard_falls_steadily_inland(atlantic):
    speeds = [speed(atlantic(north, -88.0), 700) for north in (30.3, 30.8, 31.5, 32.5, 34.0)]
    assert (np.diff(speeds) < 0).all()
    assert speeds[-1] < 0.7 * speeds[0]


def test_neighbours_agree(atlantic):
    here, there = atlantic(32.78, -79.93), atlantic(32.80, -79.90)
    assert speed(here, [50, 3000]) == pytest.approx(speed(there, [50, 3000]), rel=0.015)
