"""Work that is done already, stored under a hash of all that it depends on."""

import hashlib
import json
import os
import struct
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

import pyarrow as pa

from windclim.data._files import crc32
from windclim.schemas._base import StoreError

_NOTES = "notes.json"
_FOOT = struct.Struct("<QQI")  # the index's `_Place`
_FEW_CELLS = 2000  # a smaller table is not worth packing
_PLAIN = pa.ipc.IpcWriteOptions(use_threads=False)
_PACKED = pa.ipc.IpcWriteOptions(compression="lz4", use_threads=False)
_READING = pa.ipc.IpcReadOptions(use_threads=False)


def make_key(*parts: object) -> str:
    """A hash of JSON values, in which 10 and 10.0 are the same."""
    values = json.loads(json.dumps(parts, sort_keys=True, default=str), parse_float=_number)
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()[:32]


def _number(text: str) -> float:
    value = float(text)
    return int(value) if value.is_integer() else value


@dataclass(frozen=True)
class Cache:
    """An entry is a file of Arrow tables and JSON notes, there whole or not at all.

    The file holds the notes, each table as an Arrow stream, a JSON index of these parts, and the
    place of the index. Any part can be read and checked alone.
    """

    folder: Path

    def put(self, key: str, tables: Mapping[str, pa.Table], notes: Mapping[str, Any]) -> None:
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = self.folder / f"{key}.{os.urandom(6).hex()}"
        try:
            with draft.open("wb") as file:
                index = {_NOTES: _write(file, json.dumps(notes).encode())}
                for name, table in tables.items():
                    index[name] = _write(file, _stream(table))
                file.write(_FOOT.pack(*_write(file, json.dumps(index).encode())))
            draft.replace(self.folder / key)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise

    def notes(self, key: str) -> dict[str, Any] | None:
        """An entry's notes, or None if there is no such entry."""
        try:
            return dict(json.loads(self._parts(key, [_NOTES])[_NOTES]))
        except (OSError, KeyError, ValueError):
            return None

    def get(self, key: str, names: Collection[str]) -> dict[str, pa.Table]:
        """Those of the named tables that an entry holds."""
        try:
            return {
                name: pa.ipc.open_stream(part, options=_READING).read_all()
                for name, part in self._parts(key, names).items()
            }
        except (ValueError, FileNotFoundError) as error:
            (self.folder / key).unlink(missing_ok=True)
            raise StoreError(f"{self.folder}: an entry was damaged. Run again.") from error

    def _parts(self, key: str, names: Collection[str]) -> dict[str, bytes]:
        """Raises ValueError if they are damaged."""
        with (self.folder / key).open("rb") as file:
            end = file.seek(0, os.SEEK_END) - _FOOT.size
            file.seek(max(end, 0))
            foot = _Place(*_FOOT.unpack(file.read().ljust(_FOOT.size)))
            if foot.start + foot.size != end:
                raise ValueError("the entry is cut off")
            index = json.loads(_read(file, foot))
            return {name: _read(file, _Place(*at)) for name, at in index.items() if name in names}

    def keep_only(self, keys: Collection[str]) -> None:
        for path in self.folder.glob("*"):
            if path.name not in keys:
                path.unlink(missing_ok=True)


class _Place(NamedTuple):
    """Where a part lies in its file, and its checksum."""

    start: int
    size: int
    checksum: int


def _stream(table: pa.Table) -> pa.Buffer:
    sink = pa.BufferOutputStream()
    options = _PLAIN if table.num_rows * table.num_columns < _FEW_CELLS else _PACKED
    with pa.ipc.new_stream(sink, table.schema, options=options) as stream:
        stream.write_table(table)
    return sink.getvalue()


def _write(file: IO[bytes], part: bytes | pa.Buffer) -> _Place:
    return _Place(file.tell(), file.write(part), crc32(part))


def _read(file: IO[bytes], place: _Place) -> bytes:
    file.seek(place.start)
    part = file.read(place.size)
    if crc32(part) != place.checksum:
        raise ValueError("a part is damaged")
    return part
