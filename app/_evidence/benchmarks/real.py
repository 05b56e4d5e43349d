"""The main job on the real records."""

from collections.abc import Iterator
from pathlib import Path

from windclim._evidence.benchmarks._beside import beside
from windclim._evidence.benchmarks._measure import Options, scratch, windclim
from windclim._evidence.figure import Figure
from windclim._evidence.records import atlantic_tracks


def figures(data: Path | None, options: Options) -> Iterator[Figure]:
    if data is None:
        return
    tracks = atlantic_tracks(data)
    inputs = [data / "isd", data / "ghcnd", data / "stations", *tracks]
    name = "Denver's hourly files, 50 daily files and hurricanes"
    with scratch() as out:
        cost = windclim("run", *inputs, "--out", out)
    yield Figure(name, cost.seconds, "s", None, 60)
    yield Figure("its memory", cost.gigabytes, "GB", None, 2)
    yield from beside("the same", inputs, options, 0.75)
