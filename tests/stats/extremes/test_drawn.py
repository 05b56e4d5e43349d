"""The single-precision mixture of draws, against the exact one."""

import numpy as np
import pytest

from windclim.stats._extremes import DrawnMixture, DrawnTails, Mixture, Tabulated, Tail

RATES = np.array([2.0, 0.1, 0.02, 1e-3, 1e-5])[:, None, None]
GRID = (3, 300)


def tails(rng, spread, end):
    rate = rng.uniform(0.2, 5, GRID)
    shape = rng.normal(0, spread, GRID)
    return Tail(rng.uniform(15, 28, GRID), rng.uniform(0.5, 5, GRID), shape, rate, end * rate)


@pytest.mark.parametrize("spread", [0, 1e-5, 0.1, 0.3])
@pytest.mark.parametrize("end", [1, np.inf])
@pytest.mark.parametrize("hurricanes", [False, True])
def test_every_draw_is_the_exact_speed_of_a_rate_within_two_per_cent(spread, end, hurricanes):
    rng = np.random.default_rng(0)
    exact = [tails(rng, spread, end) for _ in range(2)]
    drawn = [DrawnTails(tail) for tail in exact]
    if hurricanes:
        speeds = np.geomspace(5, 180, 240)
        rates = 0.4 * np.exp(-((speeds / rng.uniform(15, 30, (*GRID, 1))) ** 2))
        exact.append(Tabulated(speeds, rates))
        drawn.append(Tabulated(speeds, rates.astype(np.float32)))
    found = DrawnMixture(drawn).speed_at(RATES.astype(np.float32))
    best, lowest, highest = (Mixture(exact).speed_at(RATES * by) for by in (1, 1.02, 0.98))
    # Where the curves end within that margin, either answer is right.
    assert (np.isnan(highest) <= np.isnan(found)).all()
    assert (np.isnan(found) <= np.isnan(lowest)).all()
    assert not ((found < lowest - 0.02) | (found > highest + 0.02)).any()
    assert np.nanmedian(abs(found - best)) < 0.01


def test_a_draw_that_gave_no_fit_gives_no_speed():
    sound = Tail(np.array([20.0, 20.0]), np.array([2.0, 2.0]), np.array([0.1, 0.1]))
    failed = Tail(np.array([20.0, np.nan]), np.array([2.0, np.nan]), np.array([0.1, np.nan]))
    found = DrawnMixture([DrawnTails(sound), DrawnTails(failed)]).speed_at(np.float32([[0.02]]))
    assert found[0, 0] == pytest.approx(sound.speed_at(0.01)[0], abs=0.01)
    assert np.isnan(found[0, 1])
