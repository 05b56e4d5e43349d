"""The commands of the README and the guides, against the loopback services."""

import gzip
import re
import shlex
from pathlib import Path

import pytest

from windclim.data._synthetic import write_network
from windclim.flows._engine import prefect_api

ROOT = Path(__file__).parents[3]
PAGES = [
    "README.md",
    *(f"docs/guides/{name}.md" for name in ("building", "schedule", "map", "sql")),
]
# Tampa and Florida become the synthetic stations' plains.
HERE = {"27.95,-82.46": "39.1,-98", "FL": "all", "140mph": "110mph"}


def commands():
    for page in PAGES:
        for block in re.findall(r"```sh\n(.*?)```", (ROOT / page).read_text(), flags=re.DOTALL):
            for line in block.splitlines():
                yield [HERE.get(word, word) for word in shlex.split(line)][1:]


@pytest.mark.filterwarnings("ignore::windclim.WindclimWarning")
def test_every_command_runs(services, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_network(
        tmp_path / "served", daily_stations=3, hourly_stations=0, years=16, last_year=2025
    )
    services.files["/asos_stations"] = (tmp_path / "served" / "asos-stations.txt").read_bytes()
    for path in (tmp_path / "served" / "ghcnd").iterdir():
        services.files[f"/ghcnd/{path.stem}"] = gzip.decompress(path.read_bytes())
    config = services.toml(tmp_path / "loopback.toml", sources=["ghcnd"])
    served = []
    monkeypatch.setattr("windclim._api.serve", lambda *given, **more: served.append(more))
    with prefect_api():  # one server's start, not one a refresh
        for words in commands():
            more = ["--config", config] * (words[0] in ("refresh", "serve"))
            done = cli(*words, *more)
            assert done.status in (0, 3) if "spc" in words else done.status == 0, (words, done.err)
    assert [call["cron"] for call in served] == ["0 6 * * *"]
    assert all(
        (tmp_path / name).stat().st_size for name in ("tampa.pdf", "map.png", "site/index.html")
    )
