"""Moves new files into place, so that the last result stays whole whatever happens to this run.

A run's files are written into a hidden folder and moved into place together. That folder is renamed
once they are complete, so the next run knows whether to finish the move or to throw them away.
"""

from __future__ import annotations

import itertools
import logging
import os
import shutil
import sys
import tempfile
import time
import uuid
from collections.abc import Collection, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from datetime import datetime
from pathlib import Path

import filelock

from lastpole.common import words
from lastpole.errors import OutputError, Problem
from lastpole.publish.folder import ownership
from lastpole.publish.folder.in_use import obstacles
from lastpole.publish.folder.ownership import RESULT, RESULT_ENDINGS, SINGLE

_LOCK, _WRITING, _READY = ".lastpole.lock", ".writing", ".ready"
_SQLITE_SIDE_FILES = ("-wal", "-shm", "-journal")
_NO_ROOM_BYTES = 1_000_000
_ABANDONED_S = 3600
_RETRY_WAITS_S = (0.1, 0.3, 1, 3) if sys.platform == "win32" else ()


@contextmanager
def claim(
    folder: Path,
    name: str | None = None,
    *,
    inputs: Collection[Path] = (),
    endings: Sequence[str] = RESULT_ENDINGS,
) -> Iterator[None]:
    """Holds a folder for one run; the same thread may claim it again.

    The run will write `name` with each of the `endings`. Raises OutputError at once if such a file
    is one of the `inputs` or is open elsewhere, if another run holds the folder, or if it cannot be
    written.
    """
    targets = [folder / f"{name}{end}" for end in endings] if name else []
    if problems := ownership.inputs_among(targets, inputs):
        raise OutputError(*problems)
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
        if problems := obstacles(targets):
            raise OutputError(*problems)
        yield


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    """Yields an empty folder, whose files then replace those in `folder`: all of them, or none.

    If one of the old files holds the user's work, they are all kept aside, and the log says where.
    """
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
def replacing(path: Path, *, inputs: Collection[Path] = ()) -> Iterator[Path]:
    """Yields a temporary path with the same name, which replaces `path` if the block ends well.

    Refuses one of the `inputs`, and a result's file. Keeps the user's work aside, like `staging`.
    """
    if problems := ownership.inputs_among([path], inputs):
        raise OutputError(*problems)
    if ownership.is_part_of_a_result(path):
        cause = "it is part of a result, and is left as it is"
        raise OutputError(Problem(path, cause, "Give another name with --out"))
    # Not by `tempfile`: on Windows, a file made in its folders stays private to this user.
    drafts = path.with_name(f"{_WRITING}-{uuid.uuid4().hex[:12]}")
    try:
        drafts.mkdir(parents=True)
        draft = drafts / path.name
        yield draft
        _flush(draft)
        if problems := obstacles([path]):
            raise OutputError(*problems)
        _swap(drafts, path.parent, SINGLE)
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
        if problems := obstacles(folder / file.name for file in _files(ready)):
            raise OutputError(*problems)
        _swap(ready, folder, RESULT)
        shutil.rmtree(ready)


def _deliver(drafts: Path, folder: Path) -> None:
    for file in _files(drafts):
        _flush(file)
    if problems := obstacles(folder / file.name for file in _files(drafts)):
        kept = drafts.rename(folder / f"unplaced-{datetime.now():%Y%m%d-%H%M%S-%f}")
        remedy = "Open it there, or move its files up one folder once the old ones are closed"
        raise OutputError(*problems, Problem(kept, "the new result is kept here instead", remedy))
    ready = _renamed(drafts, folder / _READY)
    try:
        _swap(ready, folder, RESULT)
    except BaseException:
        ready.rename(drafts)
        raise
    shutil.rmtree(ready)


def _swap(ready: Path, folder: Path, kind: str) -> None:
    """Moves every file of `ready` into `folder`, and puts the old ones back if one will not go."""
    targets = {file: folder / file.name for file in _files(ready)}
    with ThreadPoolExecutor(1) as other:
        sums = other.map(ownership.checksum, targets)
        users = [old.name for old in targets.values() if ownership.holds_users_work(old, kind)]
    old = _new_folder(folder, "kept") if users else _new_folder(ready, "old")
    with ExitStack() as undo:
        undo.callback(_remove_if_empty, old)
        for file, target in targets.items():
            if target.exists():
                _back_up(target, old / file.name)
                undo.callback(_put_back, old / file.name, target)
            else:
                undo.callback(target.unlink, missing_ok=True)
            _move(file, target)
        undo.pop_all()
    for target, summed in zip(targets.values(), sums, strict=True):
        ownership.mark(target, kind, summed)
    if users:
        logging.getLogger("lastpole").warning(
            "Your earlier files are kept in %s, as %s may hold work of your own.",
            old,
            words.listed(users),
        )


def _new_folder(parent: Path, purpose: str) -> Path:
    name = f"{purpose}-{datetime.now():%Y%m%d-%H%M%S}"
    for number in itertools.count(1):
        folder = parent / (name if number == 1 else f"{name}-{number}")
        with suppress(FileExistsError):
            folder.mkdir()
            break
    return folder


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _put_back(copy: Path, file: Path) -> None:
    copy.replace(file)
    copy.unlink(missing_ok=True)  # renaming does nothing if both are links to one file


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
