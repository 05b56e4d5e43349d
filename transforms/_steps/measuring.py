"""The public stages from reports to storms. Each leaves the tables it was given as they are."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from windclim.schemas._tables import Arrays, Tables
from windclim.transforms._station import Station, Step, check_together
from windclim.transforms._steps.each import Piece, as_arrays, as_piece, each_station, gathered
from windclim.transforms._steps.hazards import Hurricanes


def check(tables: Tables) -> Tables:
    """Quality control. Adds `gusts`, every peak with its verdict in `qc`, and `witnesses`."""
    steps, heard = check_together([station for station, _ in each_station(tables, "check")])
    return gathered(tables, "check", [*map(as_piece, steps), Piece({"witnesses": heard})])


def standardise(tables: Tables) -> Tables:
    """Adds `gusts.gust_ms`, the 3-s gust at 10 m in open terrain, and `factors` and `roughness`."""
    new = ("gust_ms", "factor_id", "qc")
    steps = [
        _added(own["gusts"], _run(Station.standardise, station, own["gusts"]), *new)
        for station, own in each_station(tables, "standardise")
    ]
    return gathered(tables, "standardise", steps)


def classify(tables: Tables) -> Tables:
    """Adds `gusts.storm_type`, and `coverage`: the time observed, and that with thunder reports."""
    hurricanes = Hurricanes(tables)

    def stage(station: Station, gusts: Arrays) -> Step:
        apart = hurricanes.at(station).status != "negligible"
        return station.classify(gusts, station.watch(gusts), cyclones_apart=apart)

    steps = [
        _added(own["gusts"], _run(stage, station, own["gusts"]), "storm_type", "track_id")
        for station, own in each_station(tables, "classify")
    ]
    return gathered(tables, "classify", steps)


def decluster(tables: Tables) -> Tables:
    """Adds `storms`: each independent storm's peak, in every sector that it struck."""

    def stage(station: Station, gusts: Arrays) -> Step:
        return station.decluster(gusts, station.watch(gusts))

    steps = [
        _run(stage, station, own["gusts"]) for station, own in each_station(tables, "decluster")
    ]
    return gathered(tables, "decluster", steps)


def _run(stage: Callable[[Station, Arrays], Step], station: Station, frame: pd.DataFrame) -> Piece:
    """The stages count on the order of time. The gusts come back in the order that they had."""
    gusts = as_arrays("gusts", frame)
    if frame["time_utc"].is_monotonic_increasing:
        return as_piece(stage(station, gusts))
    order = np.lexsort((gusts["gust_id"], gusts["time_utc"]))
    step = stage(station, {name: values.take(order) for name, values in gusts.items()})
    back = np.argsort(order)
    gusts = {name: values.take(back) for name, values in step.tables["gusts"].items()}
    return as_piece(step._replace(tables=step.tables | {"gusts": gusts}))


def _added(gusts: pd.DataFrame, piece: Piece, *names: str) -> Piece:
    """With the user's own frame of gusts, in which only these columns are new."""
    new = {name: piece.tables["gusts"][name] for name in names}
    return piece._replace(tables={**piece.tables, "gusts": gusts.assign(**new)})
