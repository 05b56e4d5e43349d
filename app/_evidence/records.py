"""The folder of real records that the suites read, which a refresh can stand in for."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from windclim.data._readers import STATION_LIST_FORMATS
from windclim.data._store import find_snapshot, read_table

ATLANTIC = "tracks/hurdat2_atlantic*"
_PLACES = {
    **dict.fromkeys(STATION_LIST_FORMATS, "stations/"),
    **dict.fromkeys(("ghcnd", "ghcnd_long"), "ghcnd/"),
    **dict.fromkeys(("hurdat2", "hurdat2_csv"), "tracks/hurdat2_atlantic_"),
    **{name: f"{name}/" for name in ("isd", "iem", "ghcnh")},
    "spc": "tornado/spc_",
}


def atlantic_tracks(data: Path) -> list[Path]:
    return sorted(data.glob(ATLANTIC))


@contextmanager
def laid_out(folder: Path | None) -> Iterator[Path | None]:
    """The folder itself; or, for an output folder, links to its inputs under the suites' names."""
    if folder is None or (snapshot := find_snapshot(folder)) is None:
        yield folder
        return
    inputs = read_table(snapshot, "inputs").query("status == 'ok'")
    with TemporaryDirectory(prefix="windclim-") as scratch:
        for path, form in zip(map(folder.joinpath, inputs["path"]), inputs["format"], strict=True):
            if form in _PLACES and "nepac" not in path.name and "pacific" not in path.name:
                link = Path(scratch, _PLACES[form] + path.name)
                link.parent.mkdir(exist_ok=True)
                if not link.exists():
                    link.symlink_to(path.resolve())
        yield Path(scratch)
