"""The stations of parsed files, ready for the stages of a run."""

from collections import Counter

import pandas as pd

from windclim.data._inputs import Parsed, describe, station_rows
from windclim.schemas._settings import Settings
from windclim.schemas._tables import OK, TRACKS, UNKNOWN_HEIGHT
from windclim.transforms._station import Cyclones, Station


def stations_in(files: list[Parsed], settings: Settings) -> list[Station]:
    """The stations of the record files, as the lists among the files describe them. No tracks."""
    records = [file for file in files if file.notes["role"] == "records"]
    held = [(file.notes["format"], str(at), file.tables) for at, file in enumerate(records)]
    lists = [file.tables["stations"] for file in files if "stations" in file.tables]
    network = describe([file.notes for file in files], lists, settings)
    return [
        Station.of(about, station_rows(held, keys), Cyclones(TRACKS.empty()), network.settings)
        for about, keys in network.stations
    ]


def skipped_text(files: list[Parsed]) -> list[str]:
    """The lines that could not be used, by reason."""
    counts = Counter[str]()
    for reason, lines, _ in (skipped for file in files for skipped in file.notes["skipped"]):
        counts[reason] += lines
    return [f"{lines:,} line(s): {reason}" for reason, lines in counts.items()]


def flagged_text(gusts: pd.DataFrame) -> str | None:
    """What quality control left out."""
    flagged = gusts[~gusts["qc"].isin([OK, UNKNOWN_HEIGHT])]
    if flagged.empty:
        return None
    top = flagged.iloc[int(flagged["raw_gust_ms"].argmax())]
    return (
        f"{len(flagged):,} gust(s) that fail quality control, up to {top['raw_gust_ms']:.1f} m/s "
        f"on {top['local_date']:%Y-%m-%d} ({top['qc']})"
    )
