"""Settings of the inputs stage."""

import codecs
from typing import Annotated, Literal

from pydantic import AfterValidator

from lastpole.settings.base import Count, Efficiency, NonNegative, Positive, Section, Share, about

Role = Literal[
    "settlements",
    "households",
    "population",
    "outlines",
    "grid",
    "planned_grid",
    "substations",
    "mini_grids",
    "irradiance",
    "roads",
    "boundaries",
    "facilities",
    "exclusions",
    "elevation",
    "wind",
    "biomass",
    "hydro",
    "weather",
    "load_profile",
    "night_lights",
    "totals",
    "corrections",
]
Level = Literal["lv", "mv", "hv"]
IrradianceUnit = Literal[
    "auto", "kWh/m2/day", "kWh/m2/month", "kWh/m2/year", "Wh/m2/day", "MJ/m2/day", "W/m2"
]


def _known_encoding(name: str) -> str:
    try:
        codecs.lookup(name)
        "".encode(name)
    except LookupError:
        raise ValueError("there is no such encoding; try utf-8, cp1252 or cp1256") from None
    return name


class FileOptions(Section):
    """How to read one file, where it cannot speak for itself."""

    crs: str | int | None = about("Coordinate system", default=None)
    """The coordinate system, such as "EPSG:32632". It overrides the file's own."""
    columns: dict[str, str] | None = about("Columns", default=None)
    """The file's heading for each field, such as { population = "Pop2025" }; "" ignores a field."""
    units: dict[str, str] | None = about("Units", default=None)
    """The unit of a field, where its heading gives none or the wrong one: { wind = "km/h" }."""
    ignore: tuple[str, ...] | None = about("Columns to ignore", default=None)
    """Headings of columns that are not to be read, and need no warning."""
    join: str | None = about("Column to join by", default=None)
    """The column that the settlements and their outlines share. Unset, it is their id."""
    layer: str | tuple[str, ...] | None = about("Layers or sheets", default=None)
    """The layers, sheets or zipped files to read, where there are several."""
    encoding: Annotated[str, AfterValidator(_known_encoding)] | None = about(
        "Encoding", default=None
    )
    """The encoding of a text file or shapefile, such as "cp1256"."""
    decimal_mark: Literal[".", ","] | None = about("Decimal mark", default=None)
    """The decimal mark, where 1,234 or 1.234 could be read either way."""
    axes: Literal["as_given", "swapped"] | None = about("Order of the axes", default=None)
    """`swapped` exchanges latitude and longitude; `as_given` turns off the test for that."""
    scale: Positive | None = about("Scale", "factor", default=None)
    """Multiplies a raster's values, in place of the scale that it declares."""
    nodata: float | None = about("Value for no data", default=None)
    """A raster value that means no data, besides the one that it declares."""
    step_minutes: Positive | None = about("Time from row to row", "minutes", default=None)
    """The minutes from row to row of a time series that has no times."""
    running_total: bool | None = about("Running total", default=None)
    """Whether a load profile is a meter's running total; unset, its values tell."""


class Meanings(Section):
    """What words in your files mean, where they are not understood or are misunderstood."""

    status: dict[str, Literal["existing", "planned", "proposed", "closed"]] = about("Statuses")
    """Statuses, names and folders, such as { "Phase 2" = "planned" }."""
    asset: dict[str, Literal["line", "substation", "transformer", "mini_grid", "other"]] = about(
        "Kinds of grid asset"
    )
    """Kinds, names and folders in a grid file; `other` is left out."""
    level: dict[str, Level] = about("Levels of voltage")
    """Words for a level of voltage, such as { "Primary" = "mv" }."""
    load: dict[str, str] = about("Kinds of load")
    """Kinds of facility or building, as `home`, `none` or a kind of load: { "Posho" = "mill" }."""
    supply: dict[str, Literal["grid", "mini_grid", "stand_alone", "none"]] = about(
        "Kinds of supply"
    )
    """Words in `supplied_by` and `forced_technology`, such as { "ZESCO" = "grid" }."""


class Voltage(Section):
    """Which lines and substations count as medium voltage (MV), where a village can be joined."""

    mv_above_kv: Positive = about("Lowest medium voltage", "kV")
    """Up to this voltage is low voltage."""
    mv_up_to_kv: Positive = about("Highest medium voltage", "kV")
    """Above this voltage is high voltage."""
    unknown_line: Level = about("Line of unknown voltage")
    """A line with neither a voltage nor an OpenStreetMap `power` tag."""
    unknown_osm_line: Level = about("OpenStreetMap line of unknown voltage")
    """A line tagged `power=line` or `power=cable` with no voltage. `power=minor_line` is MV."""
    unknown_substation: Level = about("Substation of unknown voltage")
    """A substation or transformer with no voltage."""
    high_tension: Literal["mv", "hv"] = about("Line called HT")
    """A line called HT, with no voltage: 11 or 33 kV in South Asia, high voltage in French."""
    low_tension: Literal["auto", "lv", "mv", "hv"] = about("Line called LT")
    """A line called LT, with no voltage. `auto` is high voltage where Portuguese or Spanish is
    spoken, since it stands for a transmission line there, and low voltage elsewhere."""


class Access(Section):
    """Who has supply, where the settlements do not say or official totals are given."""

    connected_share: Efficiency = about("Connected in a supplied place", "share")
    """Share of the people who are connected in a place that is taken to have supply."""
    lit_within_km: NonNegative = about("Reach of supply to a lit place", "km")
    """A place with night light is taken to have supply if it is this near the grid."""
    rank_by: Literal["auto", "night_light", "grid_distance"] = about(
        "Order of places in calibration"
    )
    """Which places get a region's official access first; `auto` prefers night light."""
    national_rate: Share | None = about("National access rate", "share", default=None)
    """Share of the country's people who have electricity; set from the table of countries."""
    calibrate: bool = about("Calibrate to the national rate")
    """Whether to fit the settlements' access to `national_rate`. They must cover the country."""


class SizeLimits(Section):
    """Larger inputs are refused before they fill the memory or the disk."""

    rows: Count = about("Most rows", "rows")
    """Rows or features in one file, other than households."""
    buildings: Count = about("Most buildings", "rows")
    """Rows in the households file."""
    raster_cells: Count = about("Most cells of a raster", "cells")
    """Cells in one band of a raster."""
    population_cells: Count = about("Most cells of a population raster", "cells")
    """Cells in a population raster, all of which must be read."""
    unzipped_gb: Positive = about("Largest archive, unpacked", "GB")
    """What a zip or gzip file may unpack to, in GB."""
    workbook_gb: Positive = about("Largest workbook, unpacked", "GB")
    """What a workbook or KMZ file may unpack to, in GB. These are held in memory."""


class Inputs(Section):
    """How the planner's files are read."""

    max_faulty_share: Share = about("Most faulty rows", "share")
    """A file is refused if more than this share of its rows cannot be read."""
    min_confidence: Share = about("Least confidence of a building", "share")
    """Buildings whose `confidence` is lower are left out."""
    buildings_per_household: Positive = about("Buildings of a household", "buildings")
    """Turns buildings into households, where a settlement gives neither households nor people."""
    irradiance_unit: IrradianceUnit = about("Unit of irradiance")
    """The unit of the irradiance raster or column; `auto` tells it from the values."""
    nodata_reach_km: NonNegative = about("Reach of a raster's nearest cell", "km")
    """A site on a raster's nodata takes the nearest valid cell within this distance."""
    min_irradiance_cover: Share = about("Least cover of the irradiance raster", "share")
    """The irradiance raster is refused if it has values for less than this share of the sites."""
    population_cell_m: Positive = about("Cell of a population raster", "m")
    """A finer population raster is summed into cells of about this width."""
    population_unit: Literal["auto", "people", "people/km2", "people/ha"] = about(
        "Unit of a population raster"
    )
    """What a population raster's cells hold; `auto` goes by the unit that the file declares."""
    keep_columns: tuple[str, ...] = about("Columns to keep")
    """Columns of the settlements to carry into the result: "Mean RWI" as `input_mean_rwi`."""
    weather_clock: Literal["auto", "utc", "local"] = about("Clock of the weather file")
    """The clock of an hourly weather file whose times name none; `auto` tells it from the sun."""
    max_gap_share: Share = about("Most missing hours", "share")
    """An hourly year may lack this share of its hours, which are taken from the nearest day."""
    meanings: Meanings = about("Meanings of words")
    voltage: Voltage = about("Voltage levels")
    access: Access = about("Access today")
    limits: SizeLimits = about("Limits on files")
    files: dict[Role, FileOptions] | None = about("Single files", default=None)
    """Options for single files, by role, such as `inputs.files.settlements.crs`."""


class InputSettings(Section):
    """Everything that the inputs stage may read."""

    inputs: Inputs
