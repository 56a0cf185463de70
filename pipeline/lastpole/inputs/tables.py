"""Declares the tables in which later stages see the user's files, all in EPSG:4326."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

import pandas as pd

from lastpole.common.notices import Notice
from lastpole.common.schema import Bools, Floats, Ints, Table, flag, real, shape, text, whole

Bounds = tuple[float, float, float, float]  # west, south, east and north, in degrees

POSITION = Table(
    lon=real("Longitude", "Degrees east."),
    lat=real("Latitude", "Degrees north."),
)

# What a settlement table may say of its own site. NaN or NULL where it says nothing.
SITE_FACTS = Table(
    given_ghi_kwh_m2_year=real("GHI (kWh/m2/year)", "Irradiance on the horizontal."),
    given_pv_kwh_kwp_year=real("PV yield (kWh/kWp/year)", "A solar atlas's output per kWp."),
    given_wind_m_s=real("Wind speed (m/s)", "Yearly mean."),
    given_grid_km=real("Distance to the grid (km)", "To an MV line, transformer or substation."),
    given_substation_km=real("Distance to a substation (km)", "To the nearest one."),
    given_planned_grid_km=real("Distance to the planned grid (km)", "To a planned MV line."),
    given_hv_km=real("Distance to high voltage (km)", "To a high-voltage line."),
    given_road_km=real("Distance to a road (km)", "To a main road."),
    given_hydro_kw=real("Hydro potential (kW)", "Of the nearest hydro site."),
    given_hydro_km=real("Distance to hydro (km)", "To that site."),
    given_hydro_site=text("Hydro site", "That site's id; rows with the same one share it."),
    given_biomass_t_year=real("Feedstock (t/year)", "Dry biomass that can be bought."),
    given_biomass_price_per_t=real("Feedstock price ($/t)", "Its price, delivered."),
)

SETTLEMENTS = Table(
    **POSITION,
    source_id=text("Your id", "The row's id in the settlements file, where it has one."),
    name=text("Name", "The settlement's name, where the input gives one."),
    region=text("Region", "The state or province."),
    population=real("Population", "People; NaN where only households are given."),
    households=real("Households", "NaN where only the population is given."),
    electrified_share=real("Share with supply", "Of the people, 0 to 1; NaN if unknown."),
    supplied_by=text("Supplied by", "`grid`, `mini_grid` or `stand_alone`; NULL if not said."),
    grid_hours=real("Grid supply (h/day)", "The row's own hours of supply; NaN if unknown."),
    forced_technology=text(
        "Forced technology", "`grid_extension`, `mini_grid` or `stand_alone`; NULL for least cost."
    ),
    demand_kwh_year=real("Given demand (kWh/year)", "Of the whole site, in the first year."),
    area_km2=real("Area (km2)", "Of the settlement or cell; NaN if unknown."),
    core_share=real("Share in the core", "Of its households, 0 to 1; NaN if unknown."),
    urban=real("Urban", "1, 0, or NaN if unknown."),
    tier=real("Tier", "Multi-Tier Framework tier, 1 to 5; NaN if unknown."),
    schools=real("Schools", "NaN if unknown."),
    clinics=real("Clinics", "NaN if unknown."),
    is_cell=flag("Raster cell", "The row comes from a population raster."),
    **SITE_FACTS,
)

# The SETTLEMENTS columns hold the new values, and are NULL where nothing changes.
CORRECTIONS = Table(
    **SETTLEMENTS,
    row=whole("Row", "The correction's place in its file, from 1."),
    action=text("Action", "`change`, `add` or `remove`."),
    part=text("Part", "`core`, `scattered` or `facility`."),
    in_table=flag("In the table", "It names a row of the settlements, which the next four give."),
    at_id=text("Its id", "Before the correction."),
    at_name=text("Its name", "Before the correction."),
    at_lon=real("Its longitude", "Before the correction; else the position that names the place."),
    at_lat=real("Its latitude", "Likewise."),
    technology=text("Pinned technology", "`grid_extension`, `mini_grid` or `stand_alone`."),
    lot=whole("Pinned lot", "The lot that it stays in.", optional=True),
    year=whole("Pinned year", "The year in which it is built.", optional=True),
)

OWN_LOAD = Table(
    kwh_year=real("Demand (kWh/year)", "Its own, in the first year; NaN if not given."),
    peak_kw=real("Peak (kW)", "Its own; NaN if not given."),
)

BUILDINGS = Table(
    **POSITION,
    row=whole("Row", "The building's place in its file, from 1."),
    area_m2=real("Footprint (m2)", "NaN if unknown."),
    supplied=flag("Has supply", "The file says that it is already connected."),
    kind=text("Kind", "A kind of load, as for FACILITIES; NULL for a home."),
    **OWN_LOAD,
)

GRID = Table(
    kind=text("Kind", "`line`, `substation` or `transformer`."),
    name=text("Name", "As in the grid file."),
    voltage_kv=real("Voltage (kV)", "The highest that it carries; NULL if the file does not say."),
    level=text("Level", "`mv`, `hv` or `lv`, from the voltage or, without one, as assumed."),
    planned=flag("Planned", "Not yet built, or of a status that is not understood."),
    abroad=flag("Abroad", "The file's column `country` names another country."),
    headroom_kw=real("Headroom (kW)", "Spare capacity; NULL if the file does not say."),
    geometry=shape("One LineString, or a Point."),
)

MINI_GRID_SITES = Table(
    **POSITION,
    name=text("Name", "As in the file."),
    power_kw=real("Capacity (kW)", "NaN if unknown."),
    connections=real("Connections", "NaN if unknown."),
    committed=flag("Committed", "It will be built, but does not run yet."),
)

# Hours of supply from the totals, by name, and from the boundaries, by shape.
REGIONAL_HOURS = Table(
    region=text("Region", "Its name; NULL for the whole country."),
    grid_hours=real("Grid supply (h/day)", "Hours of supply a day."),
    geometry=shape("A (Multi)Polygon; None for a row of the totals."),
)

ROADS = Table(
    kind=text("Kind", "OpenStreetMap's `highway` class, where there is one."),
    geometry=shape("One LineString."),
)

BOUNDARIES = Table(name=text("Region", "Its name."), geometry=shape("A valid (Multi)Polygon."))

FACILITIES = Table(
    **POSITION,
    row=whole("Row", "The facility's place in its file, from 1."),
    name=text("Name", "As in the file."),
    kind=text("Kind", "Such as `school`, `clinic` or `mill`; or the file's own word, if unknown."),
    **OWN_LOAD,
)

EXCLUSIONS = Table(
    kind=text("Kind", "`water`, `park` or whatever the file calls it; may be NULL."),
    cost_factor=real("Cost factor", "Multiplies line cost inside; inf forbids; NaN if not given."),
    geometry=shape("A valid (Multi)Polygon."),
)

HYDRO = Table(
    **POSITION,
    power_kw=real("Potential (kW)", "NaN where head and flow are given instead."),
    head_m=real("Head (m)", "NaN if unknown."),
    flow_m3_s=real("Flow (m3/s)", "NaN if unknown."),
)

# 8,760 rows from 1 January, 00:00 to 01:00, in UTC if `Layers.weather_in_utc`, else local time.
WEATHER = Table(
    ghi_w_m2=real("GHI (W/m2)", "Mean over the hour."),
    temperature_c=real("Air temperature (C)", "NaN if not measured."),
    wind_m_s=real("Wind speed (m/s)", "NaN if not measured."),
)

REJECTED = Table(
    **POSITION,
    role=text("Layer", "The input that the row belongs to."),
    row=whole("Row", "Its place among the file's rows or features, from 1.", optional=True),
    population=real("Population", "The people on that row, where it could be read."),
    reason=text("Reason", "Why it was left out."),
)


def kept_name(heading: str) -> str:
    """Names a column of `inputs.keep_columns` as the result does. Its own result is left as is."""
    letters = (c for c in unicodedata.normalize("NFKD", heading) if not unicodedata.combining(c))
    words = re.findall(r"[^\W_]+", "".join(letters).replace("%", " pct").casefold())
    return "input_" + "_".join(words).removeprefix("input_")


def is_joinable(grid: pd.DataFrame) -> Bools:
    """Marks the GRID rows where a new line could start today: MV lines and stations."""
    station_or_mv = (grid["kind"] != "line") | (grid["level"] == "mv")
    return (station_or_mv & ~grid["planned"] & ~grid["abroad"]).to_numpy(bool)


@dataclass(frozen=True)
class Sample:
    """A raster's values at points, as (points, bands); NaN where no valid cell is near.

    `moved_km` is 0 where the point's own cell is valid, else the distance to the cell taken.
    """

    values: Floats
    moved_km: Floats


class Raster(Protocol):
    """A raster in the units of its role, read by window when asked. It can be pickled."""

    def sample(self, lon: Floats, lat: Floats) -> Sample:
        """Looks up values at points. Raises InputError if the raster is of some other place."""
        ...


@dataclass(frozen=True)
class Cells:
    """The inhabited cells of a population raster: the centre of each one's people, and its size."""

    lon: Floats
    lat: Floats
    people: Floats
    area_km2: Floats


class Population(Protocol):
    """A fine raster of people, read by window when asked. It can be pickled."""

    @property
    def cell_m(self) -> float:
        """The width of its own cells."""
        ...

    def cells(self, bounds: Bounds | None = None, cell_m: float = 0.0) -> Cells:
        """Reads all cells that touch `bounds`, summed into blocks about `cell_m` wide.

        A block is the same in every window that touches it. No cells lie outside the raster.
        """
        ...

    def block_of(self, lon: Floats, lat: Floats, cell_m: float) -> Ints:
        """Numbers the block, about `cell_m` wide, in which each point lies."""
        ...


@dataclass(frozen=True)
class Batch:
    """Some BUILDINGS, and the REJECTED rows met among them."""

    buildings: pd.DataFrame
    rejected: pd.DataFrame


class Buildings(Protocol):
    """A households file, read a batch at a time, so that it never has to fit in memory."""

    def batches(self, bounds: Bounds | None = None) -> Iterator[Batch]:
        """Reads the file from its start. It may skip rows that lie outside `bounds`."""
        ...


@dataclass(frozen=True)
class Corrections:
    """The planner's CORRECTIONS, and the file that they came from."""

    table: pd.DataFrame
    path: str


@dataclass(frozen=True)
class UnusedColumn:
    """A column that no field takes, with a few of its values, the commonest first."""

    heading: str
    samples: tuple[str, ...]


@dataclass(frozen=True)
class InputFile:
    """One file that was read. `credit` gives its source and licence, where these are known."""

    role: str
    path: str
    sha256: str
    rows: int | None = None
    credit: str | None = None
    unused: tuple[UnusedColumn, ...] = ()


@dataclass(frozen=True)
class Layers:
    """Everything that the user's files say; None where a layer was not given.

    Rasters: `irradiance` is GHI in kWh/m2/day, in 1 band or 12; `wind` is a mean speed in m/s;
    `elevation` is in m; `biomass` is dry feedstock in t/km2/year. `load_profile` has 24 or 8,760
    hours of local time, in any unit. `modelled` says what is not real in the starter set.
    `kept_columns` gives the heading of each column that `settlements` has beyond SETTLEMENTS.
    `population` shows how the settlements' homes lie: it is a raster beside their table, or their
    own raster if that is finer than their rows. `outlines` holds the polygons of those settlements
    that have one, by their index, and only beside `population` or `households`.
    """

    settlements: pd.DataFrame | None = None
    households: Buildings | None = None
    population: Population | None = None
    outlines: pd.Series | None = None
    corrections: Corrections | None = None
    grid: pd.DataFrame | None = None
    mini_grids: pd.DataFrame | None = None
    grid_hours: pd.DataFrame | None = None
    roads: pd.DataFrame | None = None
    boundaries: pd.DataFrame | None = None
    facilities: pd.DataFrame | None = None
    exclusions: pd.DataFrame | None = None
    hydro: pd.DataFrame | None = None
    irradiance: Raster | None = None
    wind: Raster | None = None
    elevation: Raster | None = None
    biomass: Raster | None = None
    weather: pd.DataFrame | None = None
    weather_in_utc: bool = True
    load_profile: Floats | None = None
    kept_columns: Mapping[str, str] = field(default_factory=dict)
    files: tuple[InputFile, ...] = ()
    rejected: pd.DataFrame = field(default_factory=REJECTED.blank)
    notes: tuple[Notice, ...] = ()
    modelled: str | None = None
