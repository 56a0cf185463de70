"""Settings of `lastpole layers`, which fetches public data."""

from __future__ import annotations

from string import Formatter
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from lastpole.settings.base import Count, NonNegative, Positive, Section, about

Service = Literal[
    "file",
    "zip",
    "stac",
    "wfs",
    "geoboundaries",
    "geofabrik",
    "gridfinder",
    "nasa_power",
    "open_buildings",
]
PLACEHOLDERS = ("ISO2", "ISO3", "iso3", "name", "dashed_name", "token")


class Source(Section):
    """One public data service."""

    service: Service = about("Service")
    """How to talk to it; config/catalogues/sources.toml describes each."""
    url: str = about("Address")
    """Its address. `{ISO2}`, `{ISO3}`, `{iso3}`, `{name}` and `{dashed_name}` stand for the
    country, and `{token}` for an S2 tile."""
    credit: str = about("Credit")
    """Who made the data."""
    licence: str = about("Licence")
    """The terms of use, unless the service states its own."""
    item: str | None = about("Item", default=None)
    """The layer of a `wfs` service, or the file to take from a `zip`."""
    sort_by: str | None = about("Paged by", default=None)
    """The column by which a `wfs` service is paged; without it, the layer's primary key."""
    tile_level: Annotated[int, Field(ge=0, le=10)] | None = about("Level of tiles", default=None)
    """The S2 level of an `open_buildings` service's tiles."""
    countries: tuple[str, ...] | None = about("Countries", default=None)
    """The two-letter codes of the countries that it covers; without it, all are tried."""
    names: dict[str, str] | None = about("Names of countries", default=None)
    """What it calls a country, by two-letter code, where that is not the everyday name."""
    caveat: str | None = about("Caveat", default=None)
    """What a planner must know before trusting it. Printed, and recorded with the credit."""

    @field_validator("url")
    @classmethod
    def _is_web_address(cls, url: str) -> str:
        if not url.startswith(("https://", "http://")):
            raise ValueError("it must start with https:// or http://")
        for _, field, _, _ in Formatter().parse(url):
            if field is not None and field not in PLACEHOLDERS:
                raise ValueError(f"{{{field}}} is none of {', '.join(PLACEHOLDERS)}")
        return url

    @model_validator(mode="after")
    def _names_its_item(self) -> Self:
        if self.service in ("wfs", "zip") and not self.item:
            raise ValueError(f"a {self.service} source needs an item")
        if self.service == "open_buildings" and (
            self.tile_level is None or "{token}" not in self.url
        ):
            raise ValueError("an open_buildings source needs a tile_level, and {token} in its url")
        return self


class Order(Section):
    """The sources of each layer, in the order in which they are tried. `[]` skips the layer."""

    boundaries: tuple[str, ...] = about("Boundaries")
    """States or provinces."""
    settlements: tuple[str, ...] = about("Settlements")
    """A settlement table or a population raster."""
    grid: tuple[str, ...] = about("Grid")
    """Medium-voltage lines."""
    transmission: tuple[str, ...] = about("Transmission")
    """High-voltage lines and substations, which are added to a grid layer that is not a
    ready-made file."""
    irradiance: tuple[str, ...] = about("Irradiance")
    """A raster of GHI."""
    roads: tuple[str, ...] = about("Roads")
    """Roads."""
    facilities: tuple[str, ...] = about("Facilities")
    """Schools and clinics."""
    buildings: tuple[str, ...] = about("Buildings")
    """Buildings, which are fetched only with `--buildings`."""


class Fetch(Section):
    """Where public layers come from, and how patiently they are downloaded."""

    timeout_s: Positive = about("Longest silence", "seconds")
    """How long a server may stay silent."""
    attempts: Count = about("Attempts", "tries")
    """Tries in a row that bring nothing new, before a download is given up."""
    backoff_s: NonNegative = about("First wait", "seconds")
    """The wait before the second try. It doubles each time."""
    max_wait_s: NonNegative = about("Longest wait", "seconds")
    """The longest wait. A server that asks for a longer one is given up."""
    max_download_mb: Positive = about("Largest download", "MB")
    """The largest file that is downloaded or unzipped."""
    page_rows: Count = about("Rows on a page", "rows")
    """Features asked of a `wfs` service at a time."""
    cache_folder: str | None = about("Folder of downloads", default=None)
    """Where downloads are kept; without it, in `.downloads` inside the layers folder."""
    cache_days: NonNegative = about("Life of a download", "days")
    """How long a download is reused."""
    border_km: NonNegative = about("Margin at the border", "km")
    """Lines and facilities are kept this far beyond the simplified national border."""
    road_classes: tuple[str, ...] = about("Classes of road")
    """The OpenStreetMap `highway` classes to keep, each with its links."""
    local_road_classes: tuple[str, ...] = about("Classes of local road")
    """More such classes, kept only where `--buildings` fetches buildings."""
    area_margin_km: NonNegative = about("Margin for buildings", "km")
    """Buildings are kept this far beyond a region's simplified boundary, so that its border
    villages are whole."""
    water: bool = about("Fetch lakes and rivers")
    """Take OpenStreetMap's lakes and wide rivers with its roads, as the exclusions layer."""
    min_water_m2: NonNegative = about("Smallest lake", "m2")
    """Smaller ponds are left out: a line spans or skirts them at no cost."""
    order: Order = about("Order of sources")
    """The sources of each layer."""
    sources: dict[str, Source] = about("Sources")
    """The services, by name."""

    @model_validator(mode="after")
    def _orders_name_sources(self) -> Self:
        for layer, names in self.order:
            if unknown := set(names) - set(self.sources):
                raise ValueError(f"order.{layer} names {min(unknown)}, which is not in sources")
        if any(self.sources[name].service != "geofabrik" for name in self.order.transmission):
            raise ValueError("order.transmission takes only geofabrik sources")
        return self


class FetchSettings(Section):
    """Everything that the fetcher may read."""

    fetch: Fetch
