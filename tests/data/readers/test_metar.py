import datetime as dt

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st

from windclim._evidence.validation.metar import disagreements
from windclim.data._readers.metar import decode, own_time
from windclim.data._text import Spans
from windclim.schemas._base import KNOT_MS

NAN = np.nan


def decoded(*texts, at="2020-07-01T14:53", airways=False, mean_kt=0):
    times, count = np.full(len(texts), np.datetime64(at, "us")), len(texts)
    spans = Spans.of_arrow(pa.array(texts, pa.string()))
    return decode(spans, times, np.full(count, airways), np.full(count, mean_kt * KNOT_MS))


def clock(times):
    return [str(time)[11:16] for time in times]


@pytest.mark.parametrize(
    ("text", "mean_gust_direction"),
    [
        ("KDEN 011453Z 27020G31KT 10SM", (20, 31, 270)),
        ("KEYW 011453Z 09085G112KT", (85, 112, 90)),
        ("KEYW 011453Z AUTO 090105G130KT", (105, 130, 90)),
        ("27020KT", (20, NAN, 270)),
        ("KDEN 011453Z 00000KT", (0, NAN, NAN)),
        ("KDEN 011453Z VRB05G18KT", (5, 18, NAN)),
        ("UUEE 011453Z 27010G18MPS", (10 / KNOT_MS, 18 / KNOT_MS, 270)),
        ("KMKT 011453Z 27010KT", (10, NAN, 270)),
        ("EGLL 011453Z 27010KT TEMPO 28030G50KT", (10, NAN, 270)),
        ("EGLL 011453Z 9999 BECMG 28030G50KT", (NAN, NAN, NAN)),
        ("KDEN 011453Z /////KT 10SM", (NAN, NAN, NAN)),
        ("KDEN 011453Z 10SM RMK RWY 35 28030G50KT", (NAN, NAN, NAN)),
        ("AO2 PK WND 28033KT 1451", (NAN, NAN, NAN)),
        ("KDEN 011453Z 0007KT", (NAN, NAN, NAN)),
    ],
)
def test_wind_group(text, mean_gust_direction):
    found = decoded(text)
    got = found.mean_ms[0] / KNOT_MS, found.gust_ms[0] / KNOT_MS, found.direction_deg[0]
    assert got == pytest.approx(mean_gust_direction, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "at", "knots", "direction", "time"),
    [
        ("27020G31KT RMK PK WND 28052/1431", "2020-07-01T14:53", 52, 280, "2020-07-01T14:31"),
        ("010005Z RMK PK WND 28052/2356", "2021-01-01T00:05", 52, 280, "2020-12-31T23:56"),
        ("09085G112KT RMK PK WND 100118/1431", "2020-07-01T14:53", 118, 100, "2020-07-01T14:31"),
        ("RMK PK WND 28052/56", "2020-07-01T14:53", 52, 280, "2020-07-01T13:56"),
        ("RMK PK WND 28052/1454", "2020-07-01T14:53", 52, 280, "2020-07-01T14:54"),
        ("RMK PKWND 2852/1431;", "2020-07-01T14:53", 52, 280, "2020-07-01T14:31"),
        ("RMK PK WND 28052/1499", "2020-07-01T14:53", 52, 280, "2020-07-01T14:53"),
    ],
)
def test_peak_wind_remark(text, at, knots, direction, time):
    found = decoded(text, at=at)
    assert found.peak_ms[0] / KNOT_MS == pytest.approx(knots)
    assert (found.peak_direction_deg[0], found.peak_time[0]) == (direction, np.datetime64(time))


@pytest.mark.parametrize(
    ("text", "mean_kt", "knots", "direction", "time"),
    [
        ("PK WND 3230/1405", 10, 30, 320, "14:05"),
        ("PK WND     ?     02/38 13 LSR04", 10, 38, 20, "14:13"),
        ("PK WND 2845/0831", 10, 45, 280, "14:31"),
        ("PK WND 27105/1431", 60, 105, 270, "14:31"),
        ("PK WND 27127/1431", 80, 127, 270, "14:31"),
        ("PK WND 00127/1431", 11, 27, 1, "14:31"),
    ],
)
def test_airways_peak_remark(text, mean_kt, knots, direction, time):
    found = decoded(text, airways=True, mean_kt=mean_kt)
    assert found.peak_ms[0] / KNOT_MS == pytest.approx(knots)
    assert (found.peak_direction_deg[0], clock(found.peak_time)) == (direction, [time])


def test_a_peak_repeated_in_special_reports_keeps_one_time():
    times = np.array(["2020-07-01T14:35", "2020-07-01T14:53", "2020-07-01T15:10"], "M8[us]")
    found = decode(Spans.of_arrow(pa.array(["RMK PK WND 28052/1431"] * 3)), times)
    assert clock(found.peak_time) == ["14:31"] * 3


@pytest.mark.parametrize(
    ("remark", "spells"),
    [
        ("TSB1359E14B45", [("13:59", "14:14"), ("14:45", "14:53")]),
        ("RAB05TSE20", [("14:20", "14:20")]),
        ("TSE05B20E40RAB10E50", [("14:05", "14:05"), ("14:20", "14:40")]),
        ("TSB53E20", [("13:53", "14:20")]),
        ("RAB05E20", []),
    ],
)
def test_thunder_spells(remark, spells):
    found = decoded(f"KDEN 011453Z 27010KT RMK {remark} SLP100", "RMK SLP100")
    assert list(zip(clock(found.spell_starts), clock(found.spell_ends), strict=True)) == spells
    assert list(found.thunder) == [bool(spells), False]


def test_a_spell_does_not_end_in_the_next_report():
    found = decoded("RMK TSB10", "RMK TSE40")
    assert clock(found.spell_ends) == ["14:53", "14:40"]


def test_airways_thunder_is_read_only_in_airways_reports():
    assert clock(decoded("VIRGA TB36RB40", airways=True).spell_starts) == ["14:36"]
    assert not decoded("VIRGA TB36RB40").thunder[0]


@pytest.mark.parametrize("text", ["5SM +TSRA BR", "5SM VCTS", "RMK TS OHD MOV E", "TS", "RETSRA"])
def test_words_for_thunder(text):
    assert decoded(text).thunder[0]


@pytest.mark.parametrize("text", ["RMK THN SPOTS IOVC", "9999 TEMPO TSRA", "RMK LTG DSNT W", ""])
def test_words_that_are_not_thunder(text):
    assert not decoded(text).thunder[0]


def test_tsno_is_a_detector_that_is_off():
    found = decoded("KSTS 011453Z 27010KT RMK AO2 TSNO", "KSTS 011453Z 27010KT RMK AO1")
    assert not found.thunder.any()
    assert list(found.thunder_off) == list(found.automated) == [True, False]


@pytest.mark.parametrize(
    ("text", "near", "time"),
    [
        ("KDEN 310853Z", "2004-01-31T01:53", "2004-01-31T08:53"),
        ("KDEN 010253Z", "2020-12-31T19:53", "2021-01-01T02:53"),
    ],
)
def test_a_report_is_dated_by_its_file(text, near, time):
    assert own_time(pa.array([text]), np.array([near], "M8[us]"))[0] == np.datetime64(time)


def test_agrees_with_python_metar_on_real_reports(real_data):
    table = pd.read_csv(real_data / "iem" / "JFK_asos.txt.gz", usecols=["valid", "metar"])
    table = table[table["metar"].str.contains("PK WND|TS")]
    times = pd.to_datetime(table["valid"]).to_numpy("M8[us]")
    found = list(disagreements(pa.array(table["metar"].tolist()), times))
    assert len(table) > 1000
    assert {(one.field, one.kind) for one in found} == {("thunder", "only a begin or end time")}


@given(
    st.datetimes(dt.datetime(1996, 1, 1), dt.datetime(2040, 1, 1)),
    st.lists(st.tuples(*[st.integers(1, top) for top in (36, 199, 199, 59)]), min_size=1),
)
def test_what_is_coded_is_decoded(now, winds):
    now = now.replace(second=0, microsecond=0)
    times = [now - dt.timedelta(minutes=age) for *_, age in winds]
    texts = [
        f"KDEN {now:%d%H%M}Z {tens:02d}0{mean:02d}G{peak:02d}KT RMK "
        f"PK WND {tens:02d}0{peak:02d}/{time:{'%M' if mean % 2 else '%H%M'}}"
        for (tens, mean, peak, _), time in zip(winds, times, strict=True)
    ]
    found = decoded(*texts, at=now)
    speeds = np.c_[found.mean_ms, found.gust_ms, found.peak_ms] / KNOT_MS
    assert speeds == pytest.approx(np.array(winds)[:, [1, 2, 2]])
    assert found.peak_time.tolist() == times


WORDS = ("PK WND ", "TS", "T", "B", "E", "KT", "G", "RMK", "/", " ", "270", "20", "1431", "AO2")


@given(st.lists(st.lists(st.sampled_from(WORDS)).map("".join), min_size=1), st.booleans())
def test_a_report_is_decoded_alike_whatever_its_neighbours(texts, airways):
    together = decoded(*texts, airways=airways)
    middle = len(texts) // 2
    for name, values in decoded(texts[middle], airways=airways).columns().items():
        np.testing.assert_array_equal(values[0], together.columns()[name][middle])
    assert (together.spell_starts <= together.spell_ends).all()


def test_a_word_does_not_run_on_into_the_next_report():
    found = decoded("RMK AO2 TS", "NOSIG")
    assert (found.thunder[0], found.thunder_off[0]) == (True, False)
