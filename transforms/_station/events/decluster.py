"""Group a series of gusts into independent storms."""

import numpy as np
from numpy.typing import NDArray

from windclim.schemas._base import FloatArray, IntArray
from windclim.transforms._station.clock import falling


def storm_peaks(
    times: NDArray[np.datetime64], speeds: FloatArray, separation: np.timedelta64
) -> IntArray:
    """For each gust, the index of its storm's peak. `times` must rise.

    A peak has no larger gust less than `separation` away; of equal ones the first counts. Any
    other gust joins the storm of the largest one in its reach. So no threshold is needed, and at
    any threshold the peaks above it are at least `separation` apart.
    """
    count = len(speeds)
    if not count:
        return np.zeros(0, dtype=np.int64)
    by_size = falling(speeds)
    rank = np.empty(count, dtype=np.int64)
    rank[by_size] = np.arange(count)
    later = times + separation
    past = times.astype(later.dtype, copy=False).view(np.int64).searchsorted(later.view(np.int64))
    # A gust's reach begins after all those whose own reach ends before it.
    first = np.cumsum(np.bincount(past, minlength=count))[:count]
    windows = np.column_stack([first, past]).ravel()
    leader = by_size[np.minimum.reduceat(np.append(rank, count), windows)[::2]]
    while not np.array_equal(next_leader := leader[leader], leader):
        leader = next_leader
    return np.asarray(leader, dtype=np.int64)
