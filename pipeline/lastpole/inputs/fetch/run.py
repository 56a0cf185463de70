"""Fills a layers folder: each layer from the first of its sources that gives a readable one."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

import geopandas as gpd
import shapely

from lastpole.errors import InputError
from lastpole.geometry import geo
from lastpole.inputs import read_layer
from lastpole.inputs.checks.outlines import outline
from lastpole.inputs.fetch.areas import Area, find_area, widened
from lastpole.inputs.fetch.download import Downloader, ProgressListener, downloaded_on
from lastpole.inputs.fetch.failures import NothingThere, SourceError, TransferError
from lastpole.inputs.fetch.folder import ManagedFolder, Record, lock_folder
from lastpole.inputs.fetch.request import LayerRequest
from lastpole.inputs.fetch.services import (
    LAYERS_OF_ROLE,
    READY_MADE,
    CheckedLayer,
    fetch_checked,
    joined,
    record_of,
)
from lastpole.settings.countries import Country
from lastpole.settings.sections.fetch import Fetch
from lastpole.settings.sections.inputs import InputSettings

_BY_AREA = ("households", "roads")


@dataclass(frozen=True)
class LayerStatus:
    """What became of one role. `failures` says why each source that failed did so.

    `kept` is a file fetched before, and `yours` one that the user put there or changed.
    An `empty` layer has no file, because the country has nothing of it.
    """

    role: str
    state: Literal["fetched", "kept", "yours", "missing", "empty"]
    path: Path | None = None
    record: Record | None = None
    failures: tuple[str, ...] = ()


def fetch_layers(
    country: Country,
    path: Path,
    settings: Fetch,
    reading: InputSettings,
    listener: ProgressListener,
    *,
    refresh: bool = False,
    buildings: bool = False,
    region: str | None = None,
) -> list[LayerStatus]:
    """Fetches the layers that the folder lacks or, with `refresh`, all but the user's own.

    With `buildings`, it also fetches those and the local roads, of a `region` or of the country.
    """
    with lock_folder(path) as folder:
        cache = Path(settings.cache_folder or path / ".downloads").expanduser()
        cache.mkdir(parents=True, exist_ok=True)
        download = Downloader(cache, settings, listener, refresh=refresh)
        run = _FetchRun(country, folder, settings, reading, download)
        try:
            wanted = [
                role for role in LAYERS_OF_ROLE if any(map(run.sources, LAYERS_OF_ROLE[role]))
            ]
            done = [run.fill(role, refresh) for role in wanted if role == "boundaries"]
            run.choose_area(buildings, region)
            skipped = ("boundaries",) if buildings else ("boundaries", "households")
            return done + [run.fill(role, refresh) for role in wanted if role not in skipped]
        finally:
            run.forget_bad_downloads()


class _FetchRun:
    def __init__(
        self,
        country: Country,
        folder: ManagedFolder,
        settings: Fetch,
        reading: InputSettings,
        download: Downloader,
    ) -> None:
        self._country, self._folder, self._settings = country, folder, settings
        self._reading, self._download, self._listener = reading, download, download.listener
        self._good: set[Path] = set()
        self._suspect: set[Path] = set()
        self._area: Area | None = None

    def sources(self, layer: str) -> list[str]:
        """Names the layer's sources that cover the country, in order."""
        code, known = self._country.code, self._settings.sources
        order = getattr(self._settings.order, "roads" if layer == "water" else layer)
        if layer == "water":  # It comes with OpenStreetMap's roads.
            order = [n for n in order if self._settings.water and known[n].service == "geofabrik"]
        return [name for name in order if code in (known[name].countries or [code])]

    def choose_area(self, buildings: bool, region: str | None) -> None:
        """Outlines the ground for buildings and local roads, from the boundaries in the folder.

        Without `buildings`, it is the ground that has local roads already, so they are not lost.
        """
        country, folder = self._country, self._folder
        if not buildings:
            roads = folder.fetched_file("roads")
            if not (earlier := roads and (folder.record(roads) or {}).get("area")):
                return
            region = None if earlier == country.name else earlier
        path = folder.users_file("boundaries") or folder.fetched_file("boundaries")
        boundaries = path and read_layer("boundaries", path, country, self._reading).boundaries
        if boundaries is None:
            return
        try:
            self._area = find_area(boundaries, region, country.name, self._settings.area_margin_km)
        except InputError:
            if buildings:
                raise

    def fill(self, role: str, refresh: bool) -> LayerStatus:
        """Fetches one role. An old file stays if its source fails: a stand-in would be worse."""
        if yours := self._folder.users_file(role):
            return LayerStatus(role, "yours", yours)
        old = self._folder.fetched_file(role)
        record = self._folder.record(old) if old else None
        area = self._area.name if self._area and role in _BY_AREA else None
        same_area = record is not None and area in (None, record.get("area"))
        if record and same_area and not refresh and not record.get("incomplete"):
            return LayerStatus(role, "kept", old, record)
        failed: dict[str, str] = {}
        had = list(record["fetched_from"]) if record else []
        tried: dict[str, CheckedLayer | None] = {}
        for layer in LAYERS_OF_ROLE[role]:
            try:
                one = tried[layer] = self._first(layer, failed, had)
            except NothingThere:
                return LayerStatus(role, "kept" if old else "empty", old, record)
            if one and one.request.source.service in READY_MADE:
                break
        found = [one for one in tried.values() if one]
        failures = tuple(f"{name}: {cause}" for name, cause in failed.items())
        if not found or failed.keys() & had:
            return LayerStatus(role, "kept" if old else "missing", old, record, failures)
        lacking = [layer for layer, one in tried.items() if not one and self.sources(layer)]
        fetched, record = (
            joined(found),
            record_of(found, lacking) | ({"area": area} if area else {}),
        )
        if yours := self._folder.users_file(role):
            return LayerStatus(role, "yours", yours)
        return LayerStatus(
            role, "fetched", self._folder.install(role, fetched, record), record, failures
        )

    def forget_bad_downloads(self) -> None:
        """Drops unusable files from the cache, so that the next run asks for them again."""
        for path in self._suspect - self._good:
            path.unlink(missing_ok=True)

    def _first(self, layer: str, failed: dict[str, str], last: list[str]) -> CheckedLayer | None:
        """Tries sources in turn, but none after one of `last`, and notes why each failed."""
        for name in self.sources(layer):
            self._listener.say(f"Fetching {layer} from {name}")
            try:
                return self._attempt(layer, name)
            except SourceError as error:
                failed[name] = str(error).rstrip(".")
                self._listener.say(f"{name} failed: {error}")
            if name in last:
                break
        return None

    def _attempt(self, layer: str, name: str) -> CheckedLayer:
        source = self._settings.sources[name]
        request = LayerRequest(
            layer=layer,
            country=self._country,
            source=source,
            settings=self._settings,
            download=self._download,
            scratch=self._folder.scratch,
            land=None if layer == "boundaries" else self._land,
            area=self._area,
        )
        used = self._download.used = []
        try:
            fetched = fetch_checked(request, self._reading)
        except SourceError as error:
            if not isinstance(error, TransferError):
                self._suspect.update(used)
            raise
        self._good.update(used)
        return CheckedLayer(name, request, fetched, downloaded_on(used))

    @cached_property
    def _land(self) -> shapely.Geometry | None:
        """Returns the country, with a margin. A user's boundaries may cover only a part of it."""
        path = self._folder.fetched_file("boundaries")
        if path is None and (found := self._first("boundaries", {}, [])):
            path = found.fetched.path
        if path is None:
            return outline(self._country.code)
        regions = gpd.read_file(path).to_crs(geo.CRS).geometry.to_numpy()
        return widened(regions, self._settings.border_km)
