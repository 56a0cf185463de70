"""Finds what keeps a file from being replaced now, such as a program that has it open."""

from __future__ import annotations

import os
import signal
import sqlite3
import sys
import tempfile
import time
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import IO

from lastpole.errors import Problem

# The viewer opens a GeoPackage for a moment at a time, so one that is in use is tried again.
_WAITS_S = (0.1,) * 30


def obstacles(targets: Iterable[Path]) -> list[Problem]:
    """Lists a problem for each file that must not be replaced now."""
    blocked = [target for target in targets if _obstacle(target)]
    for wait_s in _WAITS_S:
        if any(target.suffix == ".gpkg" for target in blocked):
            time.sleep(wait_s)
            blocked = [target for target in blocked if _obstacle(target)]
    return [problem for target in blocked if (problem := _obstacle(target))]


def _obstacle(target: Path) -> Problem | None:
    if not target.exists():
        return None
    if not target.is_file():
        return Problem(target, "a folder has the name that the result needs", "Rename it")
    for mark in _office_locks(target):
        if mark.exists():
            remedy = f"Close it; if it is not open, delete the leftover file {mark.name}"
            return Problem(target, "it is open in Excel, Word or LibreOffice", remedy)
    if not os.access(target, os.W_OK):
        return Problem(target, "it is read-only", "Allow writing to it, or choose another --out")
    database = target.suffix == ".gpkg"
    if _held_on_windows(target) or (database and (_open_elsewhere(target) or _locked(target))):
        cause = "it is open or locked in another program" + (", such as QGIS" if database else "")
        return Problem(target, cause, "Close it there, or choose another --out")
    return None


def _office_locks(file: Path) -> list[Path]:
    """Names the files that office programs put beside an open one. Word drops two letters."""
    names = (f"~${file.name}", f"~${file.name[2:]}", f".~lock.{file.name}#")
    return [file.with_name(name) for name in names]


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
