"""A station's ISD files to a validated table of gusts, in processor time on one core."""

import gzip
import io
from collections.abc import Iterator
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from time import process_time

import pandas as pd
import pyarrow as pa

from windclim._evidence.benchmarks._measure import Options, best_seconds, scratch, synthetic
from windclim._evidence.figure import Figure
from windclim.data._files import load
from windclim.data._readers import read_records
from windclim.flows._stages import station_storms
from windclim.schemas._settings import ReadSettings
from windclim.schemas._tables import DAYS, REPORTS

_REPORTS_A_YEAR = 14_000  # as in Denver's ISD files
_best = partial(best_seconds, clock=process_time)


def figures(data: Path | None, options: Options) -> Iterator[Figure]:
    threads = pa.cpu_count()
    with scratch() as folder:
        source = data / "isd" if data else synthetic(folder / "in", hourly=1, years=25)
        paths = sorted(source.rglob("*.gz"))
        pa.set_cpu_count(1)
        try:
            gunzip = _best(lambda: [len(gzip.decompress(p.read_bytes())) for p in paths], 5)
            ours = _best(lambda: _with_windclim(paths), 5)
            staged = _best(lambda: list(station_storms(paths)), 5)
            plain = _best(lambda: _with_pandas(paths), 2)
            successor = _ghcnh_seconds(data / "ghcnh", folder) if data else None
        finally:
            pa.set_cpu_count(threads)
    kind = "real" if data else "synthetic"
    yield Figure(f"windclim, {len(paths)} {kind} files", ours, "s")
    yield Figure("gzip.decompress", gunzip, "s")
    yield Figure("pandas.read_fwf with regular expressions", plain, "s")
    yield Figure("windclim over gzip.decompress", ours / gunzip, "x", None, 3)
    yield Figure("pandas over windclim", plain / ours, "x", 4)
    yield Figure("windclim, on through the cache, quality control and storms", staged, "s")
    yield Figure("that, over gzip.decompress", staged / gunzip, "x", None, 3)
    if successor:
        yield Figure(f"windclim, a GHCNh file of {_REPORTS_A_YEAR:,} repeated rows", successor, "s")


def _ghcnh_seconds(samples: Path, folder: Path) -> float:
    """The longest sample's rows, repeated until they fill a year's file."""
    header, *rows = max(map(load, samples.iterdir()), key=len).splitlines(keepends=True)
    path = folder / "year.psv.gz"
    path.write_bytes(gzip.compress(b"".join([header, *islice(cycle(rows), _REPORTS_A_YEAR)])))
    return _best(lambda: read_records("ghcnh", load(path), path, ReadSettings()))


def _with_windclim(paths: list[Path]) -> None:
    """Report gusts, PK WND remarks, daily peaks and thunder, validated."""
    for path in paths:
        reading = read_records("isd", load(path), path, ReadSettings())
        REPORTS.checked(reading.reports)
        DAYS.checked(reading.days)


def _with_pandas(paths: list[Path]) -> None:
    """The usual way, which takes only the three kinds of gust and thunder in the text."""
    columns = {"time": (15, 27), "direction": (60, 63), "speed": (65, 69), "rest": (105, 4000)}
    for path in paths:
        rows = pd.read_fwf(
            io.StringIO(gzip.decompress(path.read_bytes()).decode("latin-1")),
            colspecs=list(columns.values()),
            names=list(columns),
            dtype=str,
        )
        pd.to_datetime(rows["time"], format="%Y%m%d%H%M")
        for pattern in (r"OC1(\d{4})", r"PK WND (\d{3})(\d{2,3})/(\d+)", r"OE11\d\d(\d{5})(\d{3})"):
            rows["rest"].str.extract(pattern).astype(float)
        rows["rest"].str.contains(r"[ +-](?:VC)?TS")
