"""Guards the output folder, so that the last result stays whole whatever happens to this run.

A run's files are written into a hidden folder and moved into place together. That folder is renamed
once they are complete, so the next run knows whether to finish the move or to throw them away.
"""

from __future__ import annotations

import os
import shutil
import signal
import sqlite3
import sys
import tempfile
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from datetime import datetime
from pathlib import Path
from typing import IO

import filelock

from lastpole.errors import OutputError, Problem

_ENDINGS = (".html", "-lots.html", ".xlsx", ".qgz", ".gpkg")
_LOCK, _WRITING, _READY, _OLD = ".lastpole.lock", ".writing", ".ready", "old"
_SQLITE_SIDE_FILES = ("-wal", "-shm", "-journal")
_OFFICE_LOCK_FILES = ("~${}", ".~lock.{}#")
_NO_ROOM_BYTES = 1_000_000
_ABANDONED_S = 3600
_RETRY_WAITS_S = (0.1, 0.3, 1, 3) if sys.platform == "win32" else ()


@contextmanager
def claim(folder: Path, name: str | None = None) -> Iterator[None]:
    """Holds a folder for one run; the same thread may claim it again.

    Raises OutputError at once if another run holds it, if it cannot be written, or if the result
    called `name` (a country's code) is open in another program.
    """
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            lock = filelock.FileLock(folder.resolve() / _LOCK, timeout=0, is_singleton=True)
            held.enter_context(lock)
            if lock.lock_counter == 1:
                tempfile.TemporaryFile(dir=folder).close()
                _recover(folder)
        except filelock.Timeout:
            remedy = "Wait for it to end, or give this run another folder with --out"
            raise OutputError(Problem(folder, "another run is writing here", remedy)) from None
        except OSError as error:
            raise _unwritable(folder, error) from error
        if name and (problems := _obstacles(folder / f"{name}{end}" for end in _ENDINGS)):
            raise OutputError(*problems)
        yield


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Yields an empty folder, whose files then replace those in `folder`: all of them, or none."""
    drafts = folder / _WRITING
    with claim(folder):
        try:
            drafts.mkdir()
            yield drafts
            _deliver(drafts, folder)
        except OSError as error:
            raise _unwritable(folder, error) from error
        finally:
            shutil.rmtree(drafts, ignore_errors=True)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a temporary path with the same name, which replaces `path` if the block ends well."""
    # Not by `tempfile`: on Windows, a file made in its folders stays private to this user.
    drafts = path.with_name(f"{_WRITING}-{uuid.uuid4().hex[:12]}")
    try:
        drafts.mkdir(parents=True)
        draft = drafts / path.name
        yield draft
        _flush(draft)
        if problems := _obstacles([path]):
            raise OutputError(*problems)
        _move(draft, path)
    except OSError as error:
        raise _unwritable(path, error) from error
    finally:
        shutil.rmtree(drafts, ignore_errors=True)


def _unwritable(path: Path, error: OSError) -> OutputError:
    """Builds the error for a full disk, a missing permission and the like."""
    why = error.strerror or str(error)
    with suppress(OSError):  # SQLite seldom says so itself
        if shutil.disk_usage(path if path.is_dir() else path.parent).free < _NO_ROOM_BYTES:
            why = "the disk is full"
    cause = f"it cannot be written ({why}), so what was there is unchanged"
    remedy = "Check that the disk has room and that you may write there, or choose another --out"
    return OutputError(Problem(path, cause, remedy))


def _recover(folder: Path) -> None:
    """Clears up after a run that was killed."""
    for draft in folder.glob(f"{_WRITING}*"):
        with suppress(OSError):  # `replacing` holds no claim, so its recent drafts may be in use
            if draft.name == _WRITING or time.time() - draft.stat().st_mtime > _ABANDONED_S:
                shutil.rmtree(draft)
    if (ready := folder / _READY).is_dir():
        if problems := _obstacles(folder / file.name for file in _files(ready)):
            raise OutputError(*problems)
        for file in _files(ready):
            _move(file, folder / file.name)
        shutil.rmtree(ready)


def _deliver(drafts: Path, folder: Path) -> None:
    for file in _files(drafts):
        _flush(file)
    if problems := _obstacles(folder / file.name for file in _files(drafts)):
        kept = drafts.rename(folder / f"unplaced-{datetime.now():%Y%m%d-%H%M%S-%f}")
        remedy = "Open it there, or move its files up one folder once the old ones are closed"
        raise OutputError(*problems, Problem(kept, "the new result is kept here instead", remedy))
    ready = _renamed(drafts, folder / _READY)
    try:
        _swap(ready, folder)
    except BaseException:
        ready.rename(drafts)
        raise
    shutil.rmtree(ready)


def _swap(ready: Path, folder: Path) -> None:
    """Moves every file of `ready` into `folder`, and puts the old ones back if one will not go."""
    old = ready / _OLD
    old.mkdir()
    with ExitStack() as undo:
        for file in _files(ready):
            target = folder / file.name
            if target.exists():
                _back_up(target, old / file.name)
                undo.callback((old / file.name).replace, target)
            else:
                undo.callback(target.unlink, missing_ok=True)
            _move(file, target)
        undo.pop_all()


def _back_up(file: Path, copy: Path) -> None:
    try:
        os.link(file, copy)
    except OSError:  # a memory stick has no hard links
        file.rename(copy)


def _move(file: Path, target: Path) -> None:
    # SQLite would play the old database's log into the new one.
    for ending in _SQLITE_SIDE_FILES:
        target.with_name(target.name + ending).unlink(missing_ok=True)
    _renamed(file, target)


def _renamed(path: Path, target: Path) -> Path:
    """Renames. On Windows it tries again, as a virus scanner holds a new file for a moment."""
    for wait_s in _RETRY_WAITS_S:
        try:
            return path.replace(target)
        except PermissionError:
            time.sleep(wait_s)
    return path.replace(target)


def _files(folder: Path) -> list[Path]:
    return sorted(file for file in folder.iterdir() if file.is_file())


def _flush(file: Path) -> None:
    with file.open("rb+") as opened:
        os.fsync(opened.fileno())


def _obstacles(targets: Iterable[Path]) -> list[Problem]:
    return [problem for target in targets if (problem := _obstacle(target))]


def _obstacle(target: Path) -> Problem | None:
    """Says why a file must not be replaced at this moment, if there is a reason."""
    if not target.exists():
        return None
    if not target.is_file():
        return Problem(target, "a folder has the name that the result needs", "Rename it")
    for pattern in _OFFICE_LOCK_FILES:
        if (mark := target.with_name(pattern.format(target.name))).exists():
            remedy = f"Close it; if it is not open, delete the leftover file {mark.name}"
            return Problem(target, "it is open in Excel or LibreOffice", remedy)
    if not os.access(target, os.W_OK):
        return Problem(target, "it is read-only", "Allow writing to it, or choose another --out")
    database = target.suffix == ".gpkg"
    if _held_on_windows(target) or (database and (_open_elsewhere(target) or _locked(target))):
        cause = "it is open or locked in another program" + (", such as QGIS" if database else "")
        return Problem(target, cause, "Close it there, or choose another --out")
    return None


def _held_on_windows(file: Path) -> bool:
    """Tests whether another program holds a file on Windows, which then refuses to rename it."""
    if sys.platform == "win32":
        try:
            file.rename(file)
        except PermissionError:
            return True
    return False


def _open_elsewhere(file: Path) -> bool:
    """Tests whether another program has a file open without a lock, as recent QGIS does.

    Linux grants a lease only to a file's sole user.
    """
    with suppress(OSError), file.open("rb") as opened:
        if _lease_refused(opened):
            with tempfile.TemporaryFile(dir=file.parent) as unused:
                return not _lease_refused(unused)  # a network drive may refuse every lease
    return False


def _lease_refused(opened: IO[bytes]) -> bool:
    if sys.platform == "linux":
        import fcntl

        fcntl.fcntl(opened, fcntl.F_SETSIG, signal.SIGURG)  # not SIGIO, which would kill us
        try:
            fcntl.fcntl(opened, fcntl.F_SETLEASE, fcntl.F_WRLCK)
        except BlockingIOError:
            return True
    return False


def _locked(database: Path) -> bool:
    """Asks SQLite for sole use. This also folds in a log that a crashed program left behind."""
    try:
        with closing(sqlite3.connect(database, timeout=0)) as connection:
            connection.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
    except sqlite3.DatabaseError as error:
        return error.sqlite_errorname.startswith(("SQLITE_BUSY", "SQLITE_LOCKED"))
    return False
