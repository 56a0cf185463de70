"""The user's own cache folder, which holds work files and compiled code.

Work files are pickles, and reading a pickle can run any code. So they never lie in a study's or an
output folder, which may have come from somebody else.
"""

from __future__ import annotations

import atexit
import hashlib
import os
import shutil
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from lastpole.errors import InputError, Problem

FOLDER_VARIABLE, LIMIT_VARIABLE = "LASTPOLE_CACHE", "LASTPOLE_CACHE_GB"
_LIMIT_GB = 5
_PRIVATE = 0o700
_MAY_BE_RUNNING_S = 24 * 3600
_OLDEST_S = 90 * 24 * 3600


def cache_folder() -> Path:
    """Returns a folder that this user can write in, even if they have no home folder."""
    from platformdirs import user_cache_path

    if named := os.environ.get(FOLDER_VARIABLE):
        if not _is_writable(Path(named)):
            cause = f"the folder {named} cannot be written"
            raise InputError(Problem(FOLDER_VARIABLE, cause, "Set it to a folder of your own"))
        return Path(named).absolute()
    if _is_writable(usual := user_cache_path("lastpole", appauthor=False)):
        return usual
    if sys.platform != "win32":  # where the temporary folder is shared between users
        spare = Path(tempfile.gettempdir(), f"lastpole-{os.getuid()}")
        if _is_writable(spare) and not spare.is_symlink():
            found = spare.stat()
            if found.st_uid == os.getuid() and found.st_mode & 0o777 == _PRIVATE:
                return spare
    os.environ[FOLDER_VARIABLE] = made = tempfile.mkdtemp(prefix="lastpole-")
    atexit.register(shutil.rmtree, made, ignore_errors=True)
    return Path(made)


def place_library_caches() -> None:
    """Gives numba and matplotlib a place for their caches, where the install is read-only."""
    if os.access(Path(__file__).parent, os.W_OK):
        return
    with suppress(InputError):  # a command that needs the folder will say so
        folder = cache_folder()
        compiled = os.environ.setdefault("NUMBA_CACHE_DIR", str(folder / "numba"))
        if numba := sys.modules.get("numba"):
            numba.config.CACHE_DIR = compiled
        if not os.access(os.path.expanduser("~"), os.W_OK):  # noqa: PTH111, as there may be none
            os.environ.setdefault("MPLCONFIGDIR", str(folder / "matplotlib"))


def work_folder(output: Path) -> Path:
    """Names the folder in which the run that makes this output works, and can be resumed."""
    name = hashlib.sha256(os.fsencode(output.resolve())).hexdigest()[:24]
    return cache_folder() / "runs" / name


def kept_folder() -> Path:
    """Names the store of `--keep-work`, which all of this user's studies share."""
    return cache_folder() / "kept"


def trim() -> None:
    """Deletes work unused for 90 days, and then the longest unused, down to the size limit.

    A run holds its own link to each kept file that it uses, so this never harms one.
    """
    room, now = _limit_bytes(), time.time()
    found = [(*_use_and_size(path), path) for path in kept_folder().glob("*")]
    for path in (cache_folder() / "runs").glob("*"):
        used, size = _use_and_size(path)
        if now - used > _MAY_BE_RUNNING_S:
            found.append((used, size, path))
    for used, size, path in sorted(found, reverse=True):
        if (room := room - size) < 0 or now - used > _OLDEST_S:
            with suppress(OSError):  # another run was first
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def _limit_bytes() -> float:
    given = os.environ.get(LIMIT_VARIABLE) or _LIMIT_GB
    with suppress(ValueError):
        if float(given) >= 0:
            return float(given) * 1e9
    raise InputError(Problem(LIMIT_VARIABLE, f"'{given}' is no size", "Give gigabytes, such as 5"))


def _use_and_size(path: Path) -> tuple[float, int]:
    """Finds when a file or folder was last changed, and its bytes."""
    try:
        found = [part.stat() for part in (path, *(path.rglob("*") if path.is_dir() else ()))]
    except OSError:  # it is changing
        return time.time(), 0
    return max(part.st_mtime for part in found), sum(part.st_size for part in found)


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(_PRIVATE, parents=True, exist_ok=True)
    except OSError:
        return False
    return os.access(folder, os.W_OK)
