from dataclasses import replace

import pytest

from windclim.data._files import load
from windclim.data._readers import identify, read_records
from windclim.schemas._settings import ReadSettings
from windclim.schemas._tables import DAYS, EVENTS, MENTIONS, MINUTE_PEAKS, REPORTS, THUNDER


@pytest.fixture(scope="session")
def read_file():
    """Read a record file as a run does, with its tables as validated frames."""

    def call(path, expected=None, **settings):
        content, settings = load(path), ReadSettings(**settings)
        format = identify(content, path, settings)
        assert format == (expected or format)
        if format is None:
            return None
        reading = read_records(format, content, path, settings)
        frames = {}
        for table in (MENTIONS, REPORTS, THUNDER, DAYS, EVENTS, MINUTE_PEAKS):
            arrays = getattr(reading, table.name)
            assert list(arrays) == table.names
            frames[table.name] = table.validate(arrays)
        return replace(reading, **frames)

    return call


@pytest.fixture(scope="session")
def read(read_file, tmp_path_factory):
    """The same for a file's text."""
    folder = tmp_path_factory.mktemp("records")

    def call(text, expected=None, *, name="records.txt", **settings):
        path = folder / name
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return read_file(path, expected, **settings)

    return call


@pytest.fixture(scope="session")
def isd_line():
    """A synthetic ISD record."""

    def line(time="202007011453", wind="2705N0103", groups="", text="", **fields):
        fields = {"id": "72565003017", "at": "+39833-104657", "type": "FM-15", **fields}
        rest = ("ADD" + groups if groups else "") + fields.get("remarks", "")
        rest += (f"REMMET{len(text):03d}{text}" if text else "") + fields.get("tail", "")
        start = f"{len(rest):04d}{fields['id']}{time}7{fields['at']}{fields['type']}+1655KDEN V030"
        return f"{start}{wind}5".ljust(105, "9") + rest + "\n"

    return line


@pytest.fixture(scope="session")
def dly_line():
    """A synthetic GHCN-Daily line, from values or (value, quality flag) for its first days."""

    def line(element, values, month="202002"):
        days = [value if isinstance(value, tuple) else (value, " ") for value in values]
        cells = "".join(f"{value:5d} {flag}W" for value, flag in days)
        return f"USW00000164{month}{element}{cells}{'-9999   ' * (31 - len(days))}\n"

    return line
