"""The last public stage: from storms to fits and design speeds."""

import pandas as pd

from windclim.schemas._base import ALL_SECTORS, REGIONAL, WindclimError
from windclim.schemas._tables import (
    CATALOG,
    DESIGN_STORMS,
    OK,
    STATION_TAILS,
    STATIONS,
    TAIL_YEARS,
    Tables,
    count_rows,
)
from windclim.transforms._fitting import fit_station, read_record, storm_shelter, traced
from windclim.transforms._hurricanes import HurricaneHazard
from windclim.transforms._regional import Pending, RegionalModel, design_tables, station_summary
from windclim.transforms._station import (
    Measured,
    Step,
    exposure_caveats,
    is_sheltered,
    left_out_for_height,
    record_caveats,
)
from windclim.transforms._steps.each import each_station, gathered, tracks_in
from windclim.transforms._steps.hazards import Hurricanes, hazard_caveats


def fit(tables: Tables) -> Tables:
    """Adds `design_speeds`, `return_levels`, `fits` and the rest, and completes `stations`.

    The stations are pooled. Hurricanes are simulated from the table `tracks`, if it has rows.
    """
    hurricanes, settings, steps, waiting = Hurricanes(tables), tables.settings.fit, [], []
    for station, own in each_station(tables, "fit"):
        measured = Measured(station, own, [])
        results, pending = fit_measured(measured, hurricanes.at(station), tracks_in(tables))
        steps.append(Step(results))
        waiting += [(pending, own | results)] if pending else []
    alone = gathered(tables, "fit", steps)
    model = RegionalModel.fit(
        alone.stations, alone.station_tails, alone.tail_years, prior=settings.prior
    )
    network = model.tables()
    designs, failed = design_tables(waiting, network["design_tails"], model.priors(), settings)
    for station_id, cause in failed.items():
        raise WindclimError(f"{station_id}: {cause}")
    return gathered(tables, "fit", [*steps, Step(network), Step(designs)])


def fit_measured(
    measured: Measured, hurricanes: HurricaneHazard, tracks: pd.DataFrame
) -> tuple[dict[str, pd.DataFrame], Pending | None]:
    """One station's fitted tables and its row of `stations`, by name; and if its design speeds
    wait for the network, what is known of them."""
    station, tables = measured.station, measured.tables
    settings, sectors = station.settings.fit, station.settings.storms.sectors
    record, sheltered = (
        read_record(tables["storms"], tables["coverage"], settings, sectors),
        is_sheltered(measured.history),
    )
    found, caveats = fit_station(
        station.id,
        record,
        settings,
        sectors=sectors,
        hurricane=hurricanes.curves,
        caveats=[
            *hazard_caveats(station, hurricanes, tracks, tables),
            *exposure_caveats(measured.history, tables["factors"]),
            *station.source_caveats,
            *record_caveats(tables["gusts"], tables["coverage"]),
        ],
        sheltered=sheltered,
    )
    pending = (
        None if caveats is None else Pending(station.id, caveats, record.years, sheltered, sectors)
    )
    fitted = bool(pending or count_rows(found["design_speeds"]))
    if fitted and settings.design_method == REGIONAL:
        found |= station_summary(station.id, record, settings, storm_shelter(record, tables))
    sample = found.pop(DESIGN_STORMS.name, None)
    results = {name: CATALOG[name].conform(arrays) for name, arrays in found.items()}
    if sample:
        results[DESIGN_STORMS.name] = traced(sample, tables)
    if not (tables["factors"]["shelter_factor"] > 1).any():
        results["design_speeds"]["open_terrain_ms"] = results["design_speeds"]["speed_ms"]
    results |= hurricanes.tables
    results["stations"] = STATIONS.conform(
        measured.row(OK if fitted else _refusal(results, tables))
    )
    absent = {table.name: table.empty() for table in (STATION_TAILS, TAIL_YEARS, DESIGN_STORMS)}
    return absent | {
        name: CATALOG[name].validate(frame) for name, frame in results.items()
    }, pending


def _refusal(results: dict[str, pd.DataFrame], tables: dict[str, pd.DataFrame]) -> str:
    fits = results["fits"]
    refused = fits[
        (fits["storm_type"] == "mixed") & (fits["sector"] == ALL_SECTORS) & (fits["status"] != OK)
    ]
    return str(refused["status"].iloc[0]) + left_out_for_height(tables["gusts"])
