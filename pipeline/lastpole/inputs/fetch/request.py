"""Describes what a service is asked for, and what it gives."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, replace
from pathlib import Path
from urllib.parse import quote

import geopandas as gpd
import pycountry
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from lastpole.inputs.fetch.areas import Area
from lastpole.inputs.fetch.download import Downloader
from lastpole.inputs.fetch.failures import SourceError, TransferError
from lastpole.settings.countries import Country
from lastpole.settings.sections.fetch import Fetch, Source


@dataclass(frozen=True)
class FetchedLayer:
    """A layer as a file, with the licence that the service stated and any remark on its rows.

    `url` is its address, where that is not the one first asked for.
    """

    path: Path
    licence: str | None = None
    remark: str | None = None
    url: str | None = None


@dataclass(frozen=True)
class LayerRequest:
    """One layer of one country from one source. `scratch` is a folder that lasts for the run.

    `land` is the country's shape with a margin, if that is known. `area` is the ground for
    buildings and local roads, if these are wanted. `spelling` is another name for the country.
    """

    layer: str
    country: Country
    source: Source
    settings: Fetch
    download: Downloader
    scratch: Path
    land: shapely.Geometry | None
    area: Area | None = None
    spelling: str | None = None

    @property
    def territory(self) -> shapely.Geometry:
        """Returns `land`, for a service that cannot do without it."""
        if self.land is None:
            raise TransferError("it needs the country's boundaries, which could not be fetched")
        return self.land

    @property
    def country_name(self) -> str:
        """Returns what the source calls the country."""
        return self.spelling or (self.source.names or {}).get(self.country.code, self.country.name)

    def respelt(self) -> list[LayerRequest]:
        """Lists this request with each of the country's other names, if its address holds one."""
        known = pycountry.countries.get(alpha_2=self.country.code)
        if known is None or "name}" not in self.source.url:
            return []
        names = [
            getattr(known, form, known.name) for form in ("name", "common_name", "official_name")
        ]
        plain = (re.sub(r"[^\w ]", "", unicodedata.normalize("NFKD", name)) for name in names)
        others = dict.fromkeys([self.country.name, *plain])
        return [replace(self, spelling=name) for name in others if name != self.country_name]

    @property
    def url(self) -> str:
        """Returns the source's address for the country."""
        return self.source.url.format(
            ISO2=self.country.code,
            ISO3=self.country.alpha_3,
            iso3=self.country.alpha_3.lower(),
            name=quote(self.country_name),
            dashed_name=quote(self.country_name.replace(" ", "-")),
            token="{token}",
        )

    def target(self, suffix: str) -> Path:
        """Returns a free path at which to make the layer."""
        path = self.scratch / f"{self.layer}{suffix}"
        path.unlink(missing_ok=True)
        return path

    def within_country(self, features: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
        """Keeps the features that touch the country, of which there must be some."""
        inside = features[shapely.intersects(self.territory, features.geometry.to_numpy())]
        if inside.empty:
            raise SourceError(f"it holds no {self.layer} in {self.country.name}")
        return inside

    def save(self, features: gpd.GeoDataFrame) -> Path:
        """Writes the layer as a GeoPackage. A failure here is the disk's, not the source's."""
        path = self.target(".gpkg")
        try:
            features.to_file(path, layer=self.layer, index=False, VERSION="1.2")
        except (DataLayerError, DataSourceError) as error:
            raise OSError(str(error)) from error
        return path
