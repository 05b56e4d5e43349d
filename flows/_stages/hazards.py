"""The hazards that a station's own record is too short to show."""

from functools import lru_cache, partial
from pathlib import Path

from windclim.flows._stages.caches import file_cache
from windclim.flows._stages.jobs import StationJob
from windclim.flows._stages.loading import joined, shared_table
from windclim.schemas._base import WindclimError
from windclim.schemas._settings import HurricaneSettings
from windclim.schemas._tables import TORNADO_HAZARD, TORNADO_TRACKS, TRACKS, Arrays, Milepost
from windclim.transforms._hurricanes import HurricaneClimate, HurricaneHazard, hurricane_climate
from windclim.transforms._steps import hurricanes_for, position
from windclim.transforms._tornadoes import station_tornadoes

_MILEPOST_SECTORS = 16


def hurricanes_at(job: StationJob) -> HurricaneHazard:
    keys = tuple(file.key for file in job.files_of("tracks"))
    return hurricanes_for(
        job.station,
        job.settings,
        partial(_milepost, job),
        lambda: _climate(job.out, keys, job.settings.hurricanes) if keys else None,
    )


def tornadoes_at(job: StationJob) -> dict[str, Arrays]:
    """The table `tornado_hazard`, if the inputs hold tornado tracks."""
    if not job.files_of("tornadoes"):
        return {}
    tracks = shared_table(job, "tornadoes", TORNADO_TRACKS)
    hazard = station_tornadoes(
        tracks, job.station_id, *position(job.station), job.settings.tornadoes
    )
    return {TORNADO_HAZARD.name: TORNADO_HAZARD.checked(hazard)}


@lru_cache(maxsize=1)
def _climate(out: Path, keys: tuple[str, ...], settings: HurricaneSettings) -> HurricaneClimate:
    return hurricane_climate(joined(out, keys, TRACKS), settings)


def _milepost(job: StationJob, number: int) -> Milepost:
    files = job.files_of("milepost")
    if len(files) != 1:
        raise WindclimError(f"it is tied to milepost {number}, and {len(files)} inputs hold that")
    speeds = file_cache(job.out).get(files[0].key, ["milepost"])["milepost"]["speed_ms"].to_numpy()
    return Milepost(number, files[0].notes["rate_per_year"], speeds.reshape(-1, _MILEPOST_SECTORS))
