"""The files in which a run keeps its finished work and what does not fit in memory."""

from __future__ import annotations

import contextlib
import os
import pickle
import shutil
import tempfile
import uuid
import weakref
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar

import pandas as pd

from lastpole.common.schema import Ints
from lastpole.errors import OutputError, Problem
from lastpole.runtime.cache import FOLDER_VARIABLE

T = TypeVar("T")


@dataclass(frozen=True)
class Saved(Generic[T]):
    """One finished piece of work, on disk."""

    path: Path

    def load(self) -> T:
        """Reads it back."""
        with self.path.open("rb") as file:
            return pickle.load(file)

    def is_whole(self) -> bool:
        """Checks the length at the file's end, so one cut short by a power cut is not trusted."""
        try:
            with self.path.open("rb") as file:
                length = file.seek(-8, 2)
                return int.from_bytes(file.read(8)) == length > 0
        except OSError:
            return False

    def save(self, value: T) -> None:
        """Writes it under another name first, so that an interrupted write leaves nothing."""
        partial = self.path.with_name(f"{uuid.uuid4().hex}.partial")
        with writing(self.path.parent):
            with partial.open("wb") as file:
                pickle.dump(value, file, protocol=5)
                file.write(file.tell().to_bytes(8))
            partial.replace(self.path)

    def share_with(self, folder: Path) -> None:
        """Puts it in another folder too, if it can, and marks it as just used.

        It appears there whole or not at all, and stays when it is deleted here.
        """
        partial = folder / f"{uuid.uuid4().hex}.partial"
        with contextlib.suppress(OSError):
            try:
                os.utime(self.path)
                try:
                    os.link(self.path, partial)
                except OSError:  # not every disk has hard links
                    shutil.copyfile(self.path, partial)
                partial.replace(folder / self.path.name)
            finally:
                partial.unlink(missing_ok=True)


class Shelf:
    """Rows sorted into numbered partitions on disk, to be read back one at a time.

    Its files are deleted when nothing refers to it any more.
    """

    def __init__(self, parent: Path) -> None:
        with writing(parent):
            self._folder = Path(tempfile.mkdtemp(dir=parent))
        weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)

    def add(self, rows: pd.DataFrame, partition: Ints) -> None:
        """Puts each row in its partition."""
        with writing(self._folder.parent):
            for number, part in rows.groupby(partition):
                with (self._folder / str(number)).open("ab") as file:
                    pickle.dump(part, file, protocol=5)

    def __len__(self) -> int:
        return sum(1 for _ in self._folder.iterdir())

    def __iter__(self) -> Iterator[pd.DataFrame]:
        for path in sorted(self._folder.iterdir(), key=lambda path: int(path.name)):
            parts = []
            with path.open("rb") as file:
                while file.peek(1):
                    parts.append(pickle.load(file))
            yield pd.concat(parts, ignore_index=True)

    def clear(self) -> None:
        """Frees the disk."""
        shutil.rmtree(self._folder, ignore_errors=True)


@contextlib.contextmanager
def writing(folder: Path) -> Iterator[None]:
    """Turns a failure to write in the work folder into a message."""
    try:
        yield
    except OSError as error:
        cause = f"work files cannot be written ({error.strerror}); the last result is untouched"
        remedy = f"Free some space, or name a folder on a larger disk in {FOLDER_VARIABLE}"
        raise OutputError(Problem(folder, cause, remedy)) from None
