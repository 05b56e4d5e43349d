"""Publish a new snapshot so that a crash at any moment leaves the last one whole."""

import errno
import fcntl
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from windclim.data._store.snapshot import (
    FORMAT_VERSION,
    MANIFEST,
    NEXT_LINK,
    SNAPSHOTS,
    TABLES_LINK,
    find_snapshot,
)
from windclim.schemas._base import StoreError

_DRAFT = "draft-"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


@contextmanager
def writer_lock(out: Path) -> Iterator[None]:
    """Be the only writer of an output folder. The lock ends with the process, however it ends."""
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock = (out / ".lock").open("a")
    except OSError as error:
        raise StoreError(f"{out}: cannot be used for output ({error.strerror})") from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise StoreError(f"{out}: another windclim run is writing here") from None
        link = out / TABLES_LINK
        if not link.exists() and (out / NEXT_LINK).exists():
            (out / NEXT_LINK).replace(link)
        if not find_snapshot(out) and link.exists() and not link.is_symlink():
            raise StoreError(f"{link}: is in the way, and windclim did not write it")
        try:
            yield
        except OSError as error:
            if error.errno not in _NO_ROOM:
                raise
            raise StoreError(
                f"{out}: out of room ({os.strerror(error.errno)}). Any earlier results are whole: "
                "free some space and run again."
            ) from error


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A hidden file to write. It becomes `path` if the block ends well and has not deleted it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    try:
        yield draft
        if draft.exists():
            _sync(draft)
            draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def new_snapshot(out: Path, manifest: dict[str, Any]) -> Iterator[Path]:
    """A folder to fill with tables. It becomes `out/tables` if the block ends without error."""
    snapshots = out / SNAPSHOTS
    snapshots.mkdir(exist_ok=True)
    for abandoned in snapshots.glob(f"{_DRAFT}*"):
        shutil.rmtree(abandoned, ignore_errors=True)
    # A name of its own, so that the workers of a killed run cannot write into it.
    draft = snapshots / f"{_DRAFT}{os.urandom(6).hex()}"
    draft.mkdir()
    try:
        yield draft
        content = {"format_version": FORMAT_VERSION, **manifest}
        (draft / MANIFEST).write_text(json.dumps(content, indent=1))
        for path in (*draft.rglob("*"), draft):
            _sync(path)
        _link(out, draft)
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _link(out: Path, draft: Path) -> None:
    snapshots, link, next_link = out / SNAPSHOTS, out / TABLES_LINK, out / NEXT_LINK
    number = max((int(path.name) for path in _finished(snapshots)), default=0)
    folder = draft.rename(snapshots / f"{number + (2 if _is_copy(link) else 1):06d}")
    _sync(snapshots)
    next_link.unlink(missing_ok=True)
    next_link.symlink_to(folder.relative_to(out), target_is_directory=True)
    last = link.resolve().name
    if _is_copy(link):
        last = link.rename(snapshots / f"{number + 1:06d}").name
    next_link.replace(link)
    _sync(out)
    for old in _finished(snapshots):
        if old.name not in (folder.name, last):
            _remove_unless_read(old)


def _is_copy(link: Path) -> bool:
    """Archives and some copy commands turn the link into a folder."""
    return link.is_dir() and not link.is_symlink()


def _finished(snapshots: Path) -> list[Path]:
    return [path for path in snapshots.iterdir() if path.name.isdecimal()]


def _remove_unless_read(folder: Path) -> None:
    try:
        with (folder / MANIFEST).open("ab") as pin:
            fcntl.flock(pin, fcntl.LOCK_EX | fcntl.LOCK_NB)
            shutil.rmtree(folder)
    except OSError:
        return  # A later run tries again.


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
