"""Downloads into a cache: with time-outs, back-off and resumption, and never a partial file."""

from __future__ import annotations

import hashlib
import json
import re
import shutil
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from http import HTTPStatus
from pathlib import Path
from time import time
from typing import Any, Protocol
from urllib.parse import urlencode, urlsplit

import requests

from lastpole.inputs.fetch.failures import NotFound, Refused, TransferError
from lastpole.inputs.fetch.retries import Interrupted, RetryPolicy, request
from lastpole.settings.sections.fetch import Fetch

Query = Mapping[str, str | int | None]

MEGABYTE = 1_000_000
_CHUNK_BYTES = 1 << 16
# How a file of each format starts. GDAL goes by content, and would open whatever it was given.
_SIGNATURES = {
    ".json": rb"(\xef\xbb\xbf)?\s*[{\[]",
    ".geojson": rb"(\xef\xbb\xbf)?\s*\{",
    ".gpkg": rb"SQLite format 3",
    ".kml": rb"\W*<",
    ".osm": rb"\W*<",
    ".parquet": rb"PAR1",
    ".pbf": rb"(?s).{4,12}OSMHeader",
    ".tif": rb"II[*+]\0|MM\0[*+]",
    ".zip": rb"PK",
}


class ProgressListener(Protocol):
    """Is told how the fetching goes."""

    def say(self, text: str) -> None:
        """Shows one line of news."""

    def transfer(self, name: str, done_bytes: int, total_bytes: int | None) -> None:
        """Shows how much of a file has arrived."""


class Downloader:
    """Gets each address at most once in a run. `used` lists the files handed out."""

    def __init__(
        self, cache: Path, settings: Fetch, listener: ProgressListener, *, refresh: bool
    ) -> None:
        self._cache, self._settings, self.listener = cache, settings, listener
        self._max_age_s = 0 if refresh else settings.cache_days * 86_400
        self._seen: dict[str, Path | TransferError] = {}
        self.used: list[Path] = []

    def file(self, url: str, suffix: str, query: Query | None = None) -> Path:
        """Returns the whole file at an address, which must be of the format of `suffix`."""
        if query:
            url += ("&" if "?" in url else "?") + urlencode(query)
        if url not in self._seen:
            try:
                self._seen[url] = self._get(url, suffix)
            except TransferError as error:
                self._seen[url] = type(error)(f"{url.partition('?')[0]}: {error}")
        found = self._seen[url]
        if isinstance(found, TransferError):
            raise found
        self.used.append(found)
        return found

    def json(self, url: str, query: Query | None = None) -> Any:
        """Returns the JSON document at an address."""
        return json.loads(self.file(url, ".json", query).read_bytes())

    def bytes_to_come(self, url: str, suffix: str) -> int | None:
        """Asks how much of a file is not yet in the cache; None if the server does not say.

        Raises NotFound if there is no such file.
        """
        name, path = self._place(url, suffix)
        if self._is_fresh(path):
            return 0
        try:
            with request("HEAD", url, {}, self._retry_policy(name)) as reply:
                length = reply.headers.get("Content-Length", "")
        except NotFound:
            raise
        except Refused:
            return None
        in_hand = _PartialFile(path).resumable_bytes()
        return max(int(length) - in_hand, 0) if length.isdecimal() else None

    def free_bytes(self) -> int:
        """Returns the room on the cache's disk."""
        return shutil.disk_usage(self._cache).free

    def _place(self, url: str, suffix: str) -> tuple[str, Path]:
        """Returns a short name for an address, and its path in the cache."""
        name = urlsplit(url).path.rstrip("/").rpartition("/")[2] or "reply"
        key = hashlib.sha256(url.encode()).hexdigest()[:12]
        return name, self._cache / f"{re.sub(r'[^A-Za-z0-9]+', '-', name)[:40]}-{key}{suffix}"

    def _is_fresh(self, path: Path) -> bool:
        return path.exists() and time() - path.stat().st_mtime < self._max_age_s

    def _get(self, url: str, suffix: str) -> Path:
        name, path = self._place(url, suffix)
        if self._is_fresh(path):
            self.listener.say(f"{name}: {size(path.stat().st_size)}, from the cache")
            return path
        part = _PartialFile(path)
        self._transfer(url, name, part)
        try:
            check_format(part.path, suffix)
            part.path.replace(path)
        finally:
            part.discard()
        self.listener.say(f"{name}: {size(path.stat().st_size)}")
        return path

    def _transfer(self, url: str, name: str, part: _PartialFile) -> None:
        """Asks until the file is whole. A try that got further than any before is not counted.

        urllib3 retries a request by itself. A body that is cut short is asked for again here, from
        where it ended, under the same policy.
        """
        policy = retry = self._retry_policy(name)
        furthest = part.resumable_bytes()
        while True:
            with request("GET", url, part.range_headers(), retry) as reply:
                try:
                    return self._receive(reply, name, part)
                except requests.RequestException as error:
                    gained = part.resumable_bytes() > furthest
                    furthest = max(furthest, part.resumable_bytes())
                    retry = policy if gained else reply.raw.retries.after(error)

    def _retry_policy(self, name: str) -> RetryPolicy:
        return RetryPolicy.of(self._settings, lambda text: self.listener.say(f"{name}: {text}"))

    def _receive(self, reply: requests.Response, name: str, part: _PartialFile) -> None:
        done, total = part.begin(reply)
        limit = self._settings.max_download_mb * MEGABYTE
        too_large = Refused(f"it is larger than fetch.max_download_mb, {size(limit)}")
        if (total or 0) > limit:
            raise too_large
        with part.path.open("ab") as file:
            for chunk in reply.iter_content(_CHUNK_BYTES):
                done += file.write(chunk)
                self.listener.transfer(name, done, total)
                if done > limit:
                    break
        if done > limit:
            part.discard()
            raise too_large
        if total is not None and done != total:
            raise Interrupted(f"{size(done)} of {size(total)} arrived")


class _PartialFile:
    """An unfinished download, and the server's tag for the version that it is part of."""

    def __init__(self, whole: Path) -> None:
        self.path = whole.with_name(f"{whole.name}.part")
        self._tag = whole.with_name(f"{whole.name}.tag")

    def resumable_bytes(self) -> int:
        return self.path.stat().st_size if self._tag.exists() and self.path.exists() else 0

    def range_headers(self) -> dict[str, str]:
        have = self.resumable_bytes()
        return {"Range": f"bytes={have}-", "If-Range": self._tag.read_text()} if have else {}

    def begin(self, reply: requests.Response) -> tuple[int, int | None]:
        """Makes ready to append the reply's body. Returns the bytes in hand, and of the whole."""
        headers, have = reply.headers, self.resumable_bytes()
        etag = headers.get("ETag", "W/")
        tag = headers.get("Last-Modified") if etag.startswith("W/") else etag
        if reply.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            self.discard()
            raise Interrupted("the download could not be resumed")
        if reply.status_code == HTTPStatus.PARTIAL_CONTENT:
            span = re.fullmatch(rf"bytes {have}-\d+/(\d+)", headers.get("Content-Range", ""))
            if span and have and tag == self._tag.read_text():
                return have, int(span[1])
            self.discard()
            raise Interrupted("the server sent the wrong part of the file")
        self.discard()
        if headers.get("Content-Encoding", "identity") != "identity":
            return 0, None
        if tag:
            self._tag.write_text(tag)
        length = headers.get("Content-Length", "")
        return 0, int(length) if length.isdecimal() else None

    def discard(self) -> None:
        self._tag.unlink(missing_ok=True)
        self.path.unlink(missing_ok=True)


def check_format(path: Path, suffix: str) -> None:
    """Refuses a file that does not start as its format must."""
    with path.open("rb") as file:
        start = file.read(512)
    if not start.strip():
        raise Refused("the server sent an empty page")
    if re.search(rb"(?i)\A\W*(\?xml[^>]*>\s*<)?(!doctype html|html|head|body)\b", start):
        raise Refused("the server sent a web page, not data")
    if not re.match(_SIGNATURES.get(suffix, rb"\s*[^<\s]"), start):
        raise Refused(f"the server sent something other than a {suffix} file")


def downloaded_on(files: Iterable[Path]) -> date:
    """Returns the day on which the oldest of these files arrived."""
    return datetime.fromtimestamp(min(file.stat().st_mtime for file in files), UTC).date()


def size(count: float) -> str:
    """Writes a number of bytes for people to read."""
    if count >= 1000 * MEGABYTE:
        return f"{count / 1000 / MEGABYTE:,.1f} GB"
    return f"{count / MEGABYTE:,.1f} MB" if count >= MEGABYTE else f"{count / 1000:,.1f} kB"
