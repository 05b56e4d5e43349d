"""The quick routes against NumPy's plain ones, and spells against a count of their hours."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from windclim.transforms._station.clock import (
    distinct,
    falling,
    is_in,
    is_within,
    months_of,
    years_of,
)
from windclim.transforms._station.events.coverage import Spells

WHOLE = st.lists(st.integers(-60, 60)).map(lambda values: np.array(values, np.int64))
SPANS = st.lists(st.tuples(st.integers(-50, 50), st.integers(0, 9)), max_size=12).map(
    lambda spans: np.array(spans, np.int64).reshape(-1, 2).cumsum(axis=1).T
)


@given(WHOLE, WHOLE)
def test_sets_of_days(days, others):
    assert is_in(days, others).tolist() == np.isin(days, others).tolist()
    assert distinct(days, others).tolist() == np.union1d(days, others).tolist()


@given(st.lists(st.sampled_from([0, 20, 20.001, 20.002, 200, np.nan]) | st.floats(-1e4, 1e4)))
def test_equal_speeds_keep_their_order(speeds):
    speeds = np.array(speeds, float)
    assert falling(speeds).tolist() == np.argsort(-speeds, kind="stable").tolist()


def test_years_and_months_on_both_sides_of_1970():
    days = np.arange("1899-12-30", "2001-01-02", dtype="datetime64[D]")[::-1]
    assert years_of(days.view(np.int64)).tolist() == [day.year for day in days.tolist()]
    assert months_of(days.view(np.int64)).tolist() == [day.month - 1 for day in days.tolist()]


@given(WHOLE, SPANS)
def test_times_within_spans(times, spans):
    times = np.sort(times)
    inside = [any(start <= time <= end for start, end in spans.T) for time in times]
    assert is_within(times, *spans).tolist() == inside


@given(SPANS, SPANS, WHOLE)
def test_spells_count_each_hour_once(some, others, hours):
    seen = {hour for start, end in np.hstack([some, others]).T for hour in range(start, end)}
    spells = Spells.covering(*some) | Spells.covering(*others)
    assert spells.before(hours).tolist() == [sum(h < hour for h in seen) for hour in hours]
