"""Settings of `lastpole layers`, which fetches public data."""

from __future__ import annotations

from string import Formatter
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from lastpole.settings.base import Count, NonNegative, Positive, Section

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

    service: Service
    """How to talk to it; docs/fetching.md describes each."""
    url: str
    """Its address. `{ISO2}`, `{ISO3}`, `{iso3}`, `{name}` and `{dashed_name}` stand for the
    country, and `{token}` for an S2 tile."""
    credit: str
    """Who made the data."""
    licence: str
    """The terms of use, unless the service states its own."""
    item: str | None = None
    """The layer of a `wfs` service, or the file to take from a `zip`."""
    sort_by: str | None = None
    """The column by which a `wfs` service is paged; without it, the layer's primary key."""
    tile_level: Annotated[int, Field(ge=0, le=10)] | None = None
    """The S2 level of an `open_buildings` service's tiles."""
    countries: tuple[str, ...] | None = None
    """The two-letter codes of the countries that it covers; without it, all are tried."""
    names: dict[str, str] | None = None
    """What it calls a country, by two-letter code, where that is not the everyday name."""
    caveat: str | None = None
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

    boundaries: tuple[str, ...]
    """States or provinces."""
    settlements: tuple[str, ...]
    """A settlement table or a population raster."""
    grid: tuple[str, ...]
    """Medium-voltage lines."""
    transmission: tuple[str, ...]
    """High-voltage lines and substations, which are added to a grid layer that is not a
    ready-made file."""
    irradiance: tuple[str, ...]
    """A raster of GHI."""
    roads: tuple[str, ...]
    """Roads."""
    facilities: tuple[str, ...]
    """Schools and clinics."""
    buildings: tuple[str, ...]
    """Buildings, which are fetched only with `--buildings`."""


class Fetch(Section):
    """Where public layers come from, and how patiently they are downloaded."""

    timeout_s: Positive
    """How long a server may stay silent."""
    attempts: Count
    """Tries in a row that bring nothing new, before a download is given up."""
    backoff_s: NonNegative
    """The wait before the second try. It doubles each time."""
    max_wait_s: NonNegative
    """The longest wait. A server that asks for a longer one is given up."""
    max_download_mb: Positive
    """The largest file that is downloaded or unzipped."""
    page_rows: Count
    """Features asked of a `wfs` service at a time."""
    cache_folder: str | None = None
    """Where downloads are kept; without it, in `.downloads` inside the layers folder."""
    cache_days: NonNegative
    """How long a download is reused."""
    border_km: NonNegative
    """Lines and facilities are kept this far beyond the simplified national border."""
    road_classes: tuple[str, ...]
    """The OpenStreetMap `highway` classes to keep, each with its links."""
    local_road_classes: tuple[str, ...]
    """More such classes, kept only where `--buildings` fetches buildings."""
    area_margin_km: NonNegative
    """Buildings are kept this far beyond a region's simplified boundary, so that its border
    villages are whole."""
    water: bool
    """Take OpenStreetMap's lakes and wide rivers with its roads, as the exclusions layer."""
    min_water_m2: NonNegative
    """Smaller ponds are left out: a line spans or skirts them at no cost."""
    order: Order
    """The sources of each layer."""
    sources: dict[str, Source]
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
